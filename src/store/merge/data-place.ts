import {
  isKindOf,
  membersOf,
  type AnyNavigation,
  type EntityType,
  type NavigationBase,
  type Relationship,
} from '../../model';
import { readMember } from '../../util/members';
import { namesOf, shown } from '../../util/text';
import { isCollection, isPlainObject } from '../../util/type-guards';
import type { AllowedPaths } from '../query/parse/allowed-paths';
import type { Include } from '../query/parse/query';
import { isRecord } from '../query/query-arguments';
import { refusal } from './data-values';

/** Where in the data the planner is, and what the options say about that place. */
export interface Place {
  readonly path: string;
  readonly includes: readonly Include[];
  /** `undefined` if there is no `allow` option, so that everything is allowed. */
  readonly allow: AllowedPaths | undefined;
  /** What the `sent` option has at this place. Unless it is an object, all of the data here counts as sent. */
  readonly sent: unknown;
}

export const NOTHING_BENEATH: AllowedPaths = new Map();

/** The steps of the include tree that load a navigation of an object of that type. */
function includesOf({ includes }: Place, type: EntityType, navigation: NavigationBase): Include[] {
  return includes.filter(
    (each) => each.navigation === navigation && (!each.onlyFor || isKindOf(type, each.onlyFor)),
  );
}

export function isIncluded(place: Place, type: EntityType, navigation: NavigationBase): boolean {
  return includesOf(place, type, navigation).length > 0;
}

/** Whether `merge` reads a navigation of an object that it has reached through the relationship `parent`. */
export function isFollowed(
  place: Place,
  type: EntityType,
  navigation: AnyNavigation,
  parent: Relationship | undefined,
): boolean {
  if (navigation.isOnDependent && navigation.relationship === parent) return false;
  return navigation.target.isOwned ? !navigation.isOnDependent : isIncluded(place, type, navigation);
}

/** Whether the `allow` option lets the data have a member of that name. The primary key is always allowed. */
export function isAccepted(type: EntityType, { allow }: Place, name: string): boolean {
  return !allow || allow.has(name) || type.primaryKey.some((part) => part.name === name);
}

/** The place of a navigation of an object of that type. */
export function placeOf(place: Place, type: EntityType, navigation: NavigationBase): Place {
  const { path, allow, sent } = place;
  const { name } = navigation;
  return {
    path: `${path}.${name}`,
    includes: includesOf(place, type, navigation).flatMap(({ output }) => output.includes),
    allow: allow && (allow.get(name) ?? NOTHING_BENEATH),
    sent: isRecord(sent) ? readMember(sent, name) : undefined,
  };
}

/** The items of the list at that place, each with its own place. They come one by one, so a list that is too long stops early. */
export function* itemsAt(place: Place, value: unknown): Generator<[unknown, Place]> {
  const { path } = place;
  if (!isCollection(value)) {
    throw refusal(path, `must be an array, not ${shown(value)}. To empty the collection, pass []`);
  }
  const items = [...value];
  const sent: unknown[] | undefined = Array.isArray(place.sent) ? place.sent : undefined;
  if (sent && sent.length !== items.length) {
    throw refusal(path, `has ${items.length} items, but the sent option has ${sent.length} there`);
  }
  for (const [at, item] of items.entries()) {
    yield [item, { ...place, path: `${path}[${at}]`, sent: sent?.[at] }];
  }
}

/** The members of one object of the data that are to be merged. It refuses those that `allow` does not list. */
export function acceptedPartOf(type: EntityType, data: object, place: Place): object {
  const { allow, path, sent } = place;
  if (!allow && !isRecord(sent)) return data;
  // A class may keep a mapped member behind a getter, where `Object.keys` does not show it.
  const names = [...Object.keys(data), ...(isPlainObject(data) ? [] : namesOf(membersOf(type)))];
  const accepted = names.filter(
    (name) =>
      readMember(data, name) !== undefined &&
      (!isRecord(sent) || readMember(sent, name) !== undefined || identifiesRow(type, name)),
  );
  const unlisted = accepted.find((name) => !isAccepted(type, place, name));
  if (unlisted !== undefined) {
    throw refusal(path, `has the member ${shown(unlisted)}, which the allow option does not list`);
  }
  return Object.fromEntries(accepted.map((name) => [name, readMember(data, name)]));
}

/** A key or a version often comes from the URL or a header, and not from the body. */
function identifiesRow(type: EntityType, name: string): boolean {
  const property = type.findProperty(name);
  return property !== undefined && (property.isConcurrencyToken || type.primaryKey.includes(property));
}
