// Reads and writes the navigations of the user's objects.
import { isCollection, isMissing, isSet } from '../../common/values';
import type { NavigationBase } from '../../model/model';
import { notACollection, readOnlyNavigation } from '../errors/tracking-errors';
import type { Entry, ForeignKeyState, NavigationContents } from '../state/entry';
import { arrayIncludes } from './array-index';

type Collection = unknown[] | Set<unknown>;

/** The objects in a navigation. `undefined` if the navigation is a collection and is null or undefined. */
export function itemsIn(navigation: NavigationBase, holder: object): Iterable<unknown> | undefined {
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) return isMissing(value) ? [] : [value];
  if (isMissing(value)) return undefined;
  if (!isCollection(value)) throw notACollection(navigation, value);
  return value;
}

/** Sets the dependent's reference to its principal, or to null if no principal is loaded. */
export function writeReference({ dependent, end, dependentSet }: ForeignKeyState): void {
  const holder = dependent.objectAt(end.rowObject);
  if (holder) end.relationship.dependentToPrincipal?.setValue(holder, dependentSet?.holder ?? null);
}

/**
 * Adds each of `moved` to a navigation, or removes it, as `contents` says. Other differences between the navigation
 * and `contents` are edits by the user that no fix-up has seen yet, so they are left alone.
 */
export function updateNavigation(contents: NavigationContents, moved: readonly Entry[]): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const added: object[] = [];
  let removed: Set<unknown> | undefined;
  for (const entry of moved) {
    if (contents.has(entry)) added.push(entry.entity);
    else (removed ??= new Set()).add(entry.entity);
  }
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) {
    if (isMissing(value) || removed?.has(value)) setNavigation(navigation, holder, added.at(-1) ?? null);
  } else if (isCollection(value)) {
    const collection = editCollection(value, added, removed);
    // If the getter returns a copy, only the copy was edited. The next fix-up would treat what is missing as orphans.
    if (navigation.getValue(holder) !== collection) setNavigation(navigation, holder, collection);
  } else if (added.length > 0) {
    initializeNavigation(contents);
  }
}

/** Gives a navigation that has no value its loaded value: a collection, which may be empty, or null for a reference. */
export function initializeNavigation(contents: NavigationContents): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) {
    if (value === undefined && contents.entries().length === 0) setNavigation(navigation, holder, null);
  } else if (isMissing(value)) {
    const items = contents.entries().map(({ entity }) => entity);
    setNavigation(navigation, holder, isDeclaredAsSet(navigation) ? new Set(items) : items);
  }
}

/** Removes whatever a constructor put into a navigation, so that it is not saved as a new entity. */
export function emptyNavigation(navigation: NavigationBase, holder: object): void {
  const value = navigation.getValue(holder);
  if (Array.isArray(value) ? value.length === 0 : isMissing(value)) return;
  if (isSet(value)) value.clear();
  else setNavigation(navigation, holder, navigation.isCollection ? [] : undefined);
}

/** Edits the collection in place if it can. Otherwise it returns an edited copy. */
function editCollection(
  collection: Collection,
  added: readonly object[],
  removed: ReadonlySet<unknown> | undefined,
): Collection {
  if (!Array.isArray(collection)) {
    for (const item of removed ?? []) collection.delete(item);
    for (const item of added) collection.add(item);
    return collection;
  }
  const items = Object.isFrozen(collection) ? [...collection] : collection;
  if (removed) removeInPlace(items, removed);
  for (const item of added) {
    if (!arrayIncludes(items, item)) items.push(item);
  }
  return items;
}

function removeInPlace(items: unknown[], removed: ReadonlySet<unknown>): void {
  let kept = 0;
  for (const item of items) {
    if (!removed.has(item)) items[kept++] = item;
  }
  items.length = kept;
}

function setNavigation(navigation: NavigationBase, holder: object, value: unknown): void {
  try {
    navigation.setValue(holder, value);
  } catch (cause) {
    throw readOnlyNavigation(navigation, cause);
  }
}

function isDeclaredAsSet({ declaringType, name }: NavigationBase): boolean {
  const prototype = declaringType.class!.prototype as object;
  return (
    (Reflect.getMetadata('design:type', prototype, name) as { name?: string } | undefined)?.name === 'Set'
  );
}
