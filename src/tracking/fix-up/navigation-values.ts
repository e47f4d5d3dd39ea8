import { isCollection, isMissing, isSet } from '../../common/values';
import type { NavigationBase } from '../../model/model';
import type { Entry } from '../state/entry';
import type { NavigationContents } from '../state/foreign-key-state';
import { notACollection, readOnlyNavigation } from '../errors/messages';

type Collection = unknown[] | Set<unknown>;

/** Up to this many searches of an array cost less than making a `Set` of it. */
const FEW = 8;

/** The objects in a navigation, or `undefined` for a collection that is missing. */
export function itemsIn(navigation: NavigationBase, holder: object): Iterable<unknown> | undefined {
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) return isMissing(value) ? [] : [value];
  if (isMissing(value)) return undefined;
  if (!isCollection(value)) throw notACollection(navigation, value);
  return value;
}

/**
 * Brings the `touched` entries' places in a navigation up to date. Any other difference is an edit of the
 * user's that has not been looked at yet, and stays.
 */
export function updateNavigation(contents: NavigationContents, touched: readonly Entry[]): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const added: object[] = [];
  const removed = new Set<unknown>();
  for (const entry of touched) {
    if (contents.has(entry)) added.push(entry.entity);
    else removed.add(entry.entity);
  }
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) {
    if (isMissing(value) || removed.has(value)) store(navigation, holder, added.at(-1) ?? null);
  } else if (isCollection(value)) {
    const collection = edited(value, added, removed);
    // A getter may hand out a copy, and the next scan would take what that lacks for orphans.
    if (navigation.getValue(holder) !== collection) store(navigation, holder, collection);
  } else if (added.length > 0) {
    showAsLoaded(contents);
  }
}

/** Gives a navigation that has no value one that says it was loaded: its contents, an empty collection or null. */
export function showAsLoaded(contents: NavigationContents): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) {
    if (value === undefined && contents.entries().length === 0) store(navigation, holder, null);
  } else if (isMissing(value)) {
    const items = contents.entries().map(({ entity }) => entity);
    store(navigation, holder, isDeclaredAsSet(navigation) ? new Set(items) : items);
  }
}

/** Takes out whatever a constructor put into a navigation, so that it is not saved as a new entity. */
export function emptyNavigation(navigation: NavigationBase, holder: object): void {
  const value = navigation.getValue(holder);
  if (Array.isArray(value) ? value.length === 0 : isMissing(value)) return;
  if (isSet(value)) value.clear();
  else store(navigation, holder, navigation.isCollection ? [] : undefined);
}

function edited(collection: Collection, added: readonly object[], removed: ReadonlySet<unknown>): Collection {
  if (!Array.isArray(collection)) {
    for (const item of removed) collection.delete(item);
    for (const item of added) collection.add(item);
    return collection;
  }
  const items = Object.isFrozen(collection) ? [...collection] : collection;
  if (removed.size > 0) removeInPlace(items, removed);
  const present = added.length > FEW ? new Set(items) : undefined;
  for (const item of added) {
    if (present ? present.has(item) : items.includes(item)) continue;
    present?.add(item);
    items.push(item);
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

function store(navigation: NavigationBase, holder: object, value: unknown): void {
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
