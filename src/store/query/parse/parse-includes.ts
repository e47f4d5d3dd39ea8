// Reads the `include` option, whose paths and trees may be mixed, one level at a time.
import { isProperty, type AnyNavigation, type EntityType } from '../../../model';
import { getOrAdd } from '../../../util/collections';
import { didYouMean } from '../../../util/nearest-name';
import { shown } from '../../../util/text';
import { isPlainObject } from '../../../util/type-guards';
import { invalidQuery } from '../../errors';
import { hierarchyMembersOf } from '../members';
import { flagValue } from '../query-arguments';
import { LIMITS, type Budget } from './limits';

/** What the paths and trees of one level ask of one navigation. */
export interface IncludeRequest {
  /** How a message refers to the place where the navigation is named. */
  readonly subject: string;
  options: Readonly<Record<string, unknown>> | undefined;
  /** The paths and trees that go on from the navigation's target. */
  readonly beneath: IncludeItem[];
}

export type IncludeItem =
  PathRest | { readonly kind: 'tree'; readonly tree: Readonly<Record<string, unknown>> };

/** The steps of a path that are still to be followed. */
interface PathRest {
  readonly kind: 'path';
  readonly path: string;
  readonly names: readonly string[];
}

export function includeItemsOf(budget: Budget, include: unknown): IncludeItem[] {
  if (include === undefined) return [];
  if (isPlainObject(include)) return [{ kind: 'tree', tree: include }];
  if (!Array.isArray(include)) {
    throw invalidQuery(
      `include must be an array of paths, or an object such as { author: true }, not ${shown(include)}.`,
    );
  }
  budget.spend('values', include.length);
  return [...new Set(include)].map((item) =>
    isPlainObject(item) ? { kind: 'tree', tree: item } : pathOf(item),
  );
}

function pathOf(path: unknown): PathRest {
  if (typeof path !== 'string') {
    throw invalidQuery(`An include path must be text, such as 'posts.tags', not ${shown(path)}.`);
  }
  const names = path.split('.', LIMITS.depth + 1);
  if (names.length <= LIMITS.depth) return { kind: 'path', path, names };
  throw invalidQuery(
    `The include path ${shown(path)} has more than ${LIMITS.depth} steps. Load the rest with load().`,
  );
}

/** Merges the items by their first step, so that each navigation is loaded once. */
export function requestsByName(items: readonly IncludeItem[]): Map<string, IncludeRequest> {
  const requests = new Map<string, IncludeRequest>();
  for (const item of items) {
    if (item.kind === 'tree') {
      for (const [name, value] of Object.entries(item.tree)) addBranch(requests, name, value);
      continue;
    }
    const { path, names } = item;
    const request = requestFor(requests, names[0]!, `The include path ${shown(path)}`);
    if (names.length > 1) request.beneath.push({ kind: 'path', path, names: names.slice(1) });
  }
  return requests;
}

export function requestFor(
  requests: Map<string, IncludeRequest>,
  name: string,
  subject: string,
): IncludeRequest {
  return getOrAdd(requests, name, () => ({ subject, options: undefined, beneath: [] }));
}

function addBranch(requests: Map<string, IncludeRequest>, name: string, value: unknown): void {
  const options = optionsOfBranch('include', name, value);
  if (options === false) return;
  const request = requestFor(requests, name, 'include');
  if (options === true) return;
  if (request.options) {
    throw invalidQuery(`include gives options for ${shown(name)} twice. Put them in one object.`);
  }
  request.options = options;
}

/** What `include` or `count` says of one navigation: `true`, its options, or `false` to leave it out. */
export function optionsOfBranch(
  option: string,
  name: string,
  value: unknown,
): boolean | Readonly<Record<string, unknown>> {
  const options = isPlainObject(value) ? value : value !== undefined && flagValue(value);
  if (options !== undefined) return options;
  throw invalidQuery(
    `${option} on ${shown(name)} must be true, false or an object of options, not ${shown(value)}.`,
  );
}

/** The navigations of that name, on a type or on its subclasses. There is at least one. */
export function navigationsNamed(type: EntityType, name: string, subject: string): AnyNavigation[] {
  const { byName } = hierarchyMembersOf(type);
  const navigations = byName.get(name)?.filter((member) => !isProperty(member));
  if (navigations?.length) return navigations;
  const names = [...byName].filter(([, members]) => !members.every(isProperty)).map(([each]) => each);
  throw invalidQuery(
    `${subject} names ${shown(name)}, which is not a navigation of ${type.name}.${didYouMean(name, names)}`,
  );
}
