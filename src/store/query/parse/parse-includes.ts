// Reads the `include` option, whose paths and trees may be mixed, one level at a time.
import { isKindOf, isProperty, withDerivedTypes, type AnyNavigation, type EntityType } from '../../../model';
import { getOrAdd } from '../../../util/collections';
import { isClass, type EntityClass } from '../../../util/entity-class';
import { didYouMean } from '../../../util/nearest-name';
import { shown } from '../../../util/text';
import { isPlainObject } from '../../../util/type-guards';
import { invalidQuery } from '../../errors';
import { branchesOf } from '../include-for';
import { hierarchyMembersOf } from '../members';
import { flagValue } from '../query-arguments';
import { LIMITS, type Budget } from './limits';
import type { NavigationUse } from './query';

type Options = Readonly<Record<string, unknown>>;

/** What the paths and trees of one level ask of the navigations with one name. */
export interface IncludeRequest {
  /** How a message refers to the place where the navigation is named. */
  readonly subject: string;
  /** The options for each subclass that `includeFor` has named. Under `undefined`, those for the rows of every class. */
  readonly options: Map<EntityClass | undefined, Options | undefined>;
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
      for (const name of Object.keys(item.tree)) addBranches(requests, item.tree, name);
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
  subclass?: EntityClass,
): IncludeRequest {
  const request = getOrAdd(requests, name, () => ({ subject, options: new Map(), beneath: [] }));
  if (!request.options.has(subclass)) request.options.set(subclass, undefined);
  return request;
}

function addBranches(requests: Map<string, IncludeRequest>, tree: object, name: string): void {
  for (const { subclass, value } of branchesOf(tree, name)) {
    const options = optionsOfBranch('include', name, value);
    if (options === false) continue;
    const request = requestFor(requests, name, 'include', subclass);
    if (options === true) continue;
    if (request.options.get(subclass)) {
      throw invalidQuery(`include gives options for ${shown(name)} twice. Put them in one object.`);
    }
    request.options.set(subclass, options);
  }
}

/** What `include` or `count` says of one navigation: `true`, its options, or `false` to leave it out. */
export function optionsOfBranch(option: string, name: string, value: unknown): boolean | Options {
  const options = isPlainObject(value) ? value : value !== undefined && flagValue(value);
  if (options !== undefined) return options;
  throw invalidQuery(
    `${option} on ${shown(name)} must be true, false or an object of options, not ${shown(value)}.`,
  );
}

/** The navigations of that name, on a type or on its subclasses. There is at least one. */
function navigationsNamed(type: EntityType, name: string, subject: string): AnyNavigation[] {
  const { byName } = hierarchyMembersOf(type);
  const navigations = byName.get(name)?.filter((member) => !isProperty(member));
  if (navigations?.length) return navigations;
  const names = [...byName].filter(([, members]) => !members.every(isProperty)).map(([each]) => each);
  throw invalidQuery(
    `${subject} names ${shown(name)}, which is not a navigation of ${type.name}.${didYouMean(name, names)}`,
  );
}

/** The navigations that a name stands for in the rows of `type`, or only in the rows of a subclass. */
export function navigationUses(
  type: EntityType,
  { name, subject, subclass }: { name: string; subject: string; subclass: EntityClass | undefined },
): NavigationUse[] {
  if (!subclass) {
    return navigationsNamed(type, name, subject).map((navigation) => ({ navigation, onlyFor: undefined }));
  }
  const sharesRows = (other: EntityType): boolean => isKindOf(type, other) || isKindOf(other, type);
  return typesOfClass(type.rootType, subclass).flatMap((onlyFor) =>
    navigationsNamed(onlyFor, name, subject)
      .filter(({ declaringType }) => sharesRows(onlyFor) && sharesRows(declaringType))
      .map((navigation) => ({ navigation, onlyFor })),
  );
}

/** A class that is not in the model stands for the classes of the hierarchy that extend it. */
function typesOfClass(root: EntityType, subclass: EntityClass): EntityType[] {
  const isOfClass = (type: EntityType | undefined): boolean =>
    type?.class === subclass || (isClass(subclass) && type?.class?.prototype instanceof subclass);
  const types = withDerivedTypes(root).filter((type) => isOfClass(type) && !isOfClass(type.baseType));
  if (types.length > 0) return types;
  throw invalidQuery(
    `includeFor() names ${shown(subclass)}, which is not a subclass of ${root.name} in the model.`,
  );
}
