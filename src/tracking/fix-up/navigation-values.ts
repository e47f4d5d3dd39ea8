// Reads and edits the principal's side of a relationship on the user's objects: a collection, or a one-to-one's reference.
import type { NavigationBase } from '../../model';
import { EMPTY } from '../../util/collections';
import { accessorOf } from '../../util/members';
import { isCollection, isMissing } from '../../util/type-guards';
import { notACollection } from '../errors/tracking-errors';
import { isCopyingGetter, mustUseSetter } from '../objects/cached-collections';
import { newCollection, recordCollection } from '../objects/shared-collections';
import { rememberValues, setNavigation } from '../objects/write-members';
import type { Entry, NavigationContents } from '../state/entry';
import { pushMissing } from './array-index';

type Collection = unknown[] | Set<unknown>;

/** For this many items, the engine's own search and move are much faster than a loop over the array. */
const MOST_SPLICED = 8;

/** For each navigation of a class with accessors, the collection that relata last edited in place. */
const editedCollections = new WeakMap<NavigationContents, Collection>();

/** Whether the getter has made a new copy of its collection, and so has dropped what relata put into the last copy. */
export function hasLostEdits(contents: NavigationContents): boolean {
  const { navigation, holder } = contents;
  const edited = editedCollections.get(contents);
  if (!edited || edited === navigation!.getValue(holder!)) return false;
  return (
    accessorOf(holder!, navigation!.field ?? navigation!.name) === 'getter' &&
    isCopyingGetter(holder!, navigation!)
  );
}

/** The objects in a navigation. `undefined` if the navigation is a collection and is null or undefined. */
export function itemsIn(navigation: NavigationBase, holder: object): Iterable<unknown> | undefined {
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) return isMissing(value) ? EMPTY : [value];
  if (isMissing(value)) return undefined;
  if (!isCollection(value)) throw notACollection(navigation, value);
  return value;
}

/** The same as `itemsIn`, with a Set copied into an array. */
export function itemArrayOf(navigation: NavigationBase, holder: object): readonly unknown[] | undefined {
  const items = itemsIn(navigation, holder);
  return items === undefined || Array.isArray(items) ? items : [...items];
}

/**
 * Adds each of `moved` to a navigation, or removes it, as `contents` says. Other differences between the navigation
 * and `contents` are edits by the user that no fix-up has seen yet, so they are left alone.
 */
export function updateNavigation(contents: NavigationContents, moved: readonly Entry[]): void {
  const added: object[] = [];
  let removed: Set<unknown> | undefined;
  for (let at = 0; at < moved.length; at++) {
    const entry = moved[at]!;
    if (contents.has(entry)) added.push(entry.entity);
    else (removed ??= new Set()).add(entry.entity);
  }
  editNavigation(contents, added, removed);
}

/** Runs an update of a navigation, and undoes what its setter does to the owner's properties. */
export function withoutEditing({ navigation, owner }: NavigationContents, update: () => void): void {
  const hasSetter = navigation && owner && owner.layout.navigationAccessors.has(navigation);
  const restoreValues = hasSetter ? rememberValues(owner) : undefined;
  update();
  restoreValues?.();
}

/** Makes a navigation hold exactly what `contents` says, which drops the user's pending edits of it. */
export function resetNavigation(contents: NavigationContents): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const entities = contents.entries().map(({ entity }) => entity);
  const removed = new Set(itemsIn(navigation, holder));
  for (const entity of entities) removed.delete(entity);
  if (entities.length > 0 || removed.size > 0) editNavigation(contents, entities, removed);
}

/** Gives a navigation that has no value its loaded value: a collection, which may be empty, or null for a reference. */
export function initializeNavigation(contents: NavigationContents): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) {
    if (value === undefined && contents.entries().length === 0) contents.assign(setNavigation, null);
  } else if (isMissing(value)) {
    const entities = contents.entries().map(({ entity }) => entity);
    const collection = newCollection(navigation, entities);
    contents.assign(setNavigation, collection);
    // The setter may have kept a collection of its own, and left some of the entities out of it.
    const kept = navigation.getValue(holder);
    if (kept !== collection && isCollection(kept) && isEditableInPlace(kept, holder, navigation)) {
      editCollection(kept, entities, undefined);
    }
  }
}

/** Throws now if a later `updateNavigation` could not remove an item. The navigation keeps its contents. */
export function checkNavigationIsWritable(contents: NavigationContents): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const value = navigation.getValue(holder);
  if (isCollection(value)) {
    if (!isEditableInPlace(value, holder, navigation)) contents.assign(setNavigation, copyOf(value));
  } else if (!isMissing(value)) {
    contents.assign(setNavigation, null);
    contents.assign(setNavigation, value);
  }
}

function editNavigation(
  contents: NavigationContents,
  added: readonly object[],
  removed: ReadonlySet<unknown> | undefined,
): void {
  const { navigation, holder } = contents;
  if (!navigation || !holder) return;
  const value = navigation.getValue(holder);
  if (!navigation.isCollection) {
    if (isMissing(value) || removed?.has(value)) contents.assign(setNavigation, added.at(-1) ?? null);
  } else if (!isCollection(value)) {
    if (added.length > 0) initializeNavigation(contents);
  } else if (isEditableInPlace(value, holder, navigation) && contents.holder === holder) {
    editCollection(value, added, removed);
    if (contents.owner!.layout.navigationAccessors.size > 0) editedCollections.set(contents, value);
  } else {
    const copy = copyOf(value);
    if (editCollection(copy, added, removed)) contents.assign(setNavigation, copy);
  }
}

/** Not if it is frozen or sealed, if another navigation shares it, or if the getter may return a copy. */
export function isEditableInPlace(
  collection: Collection,
  holder: object,
  navigation: NavigationBase,
): boolean {
  if (Array.isArray(collection) && !Object.isExtensible(collection)) return false;
  if (navigation.getValue(holder) !== collection || mustUseSetter(holder, navigation)) return false;
  return !recordCollection(collection, holder, navigation);
}

function copyOf(collection: Collection): Collection {
  return Array.isArray(collection) ? [...collection] : new Set(collection);
}

/** Returns whether anything changed. */
function editCollection(
  collection: Collection,
  added: readonly object[],
  removed: ReadonlySet<unknown> | undefined,
): boolean {
  const sizeBefore = sizeOf(collection);
  if (removed) removeItems(collection, removed);
  const sizeBetween = sizeOf(collection);
  if (Array.isArray(collection)) pushMissing(collection, added);
  else added.forEach((item) => collection.add(item));
  return sizeBetween !== sizeBefore || sizeOf(collection) !== sizeBetween;
}

function sizeOf(collection: Collection): number {
  return Array.isArray(collection) ? collection.length : collection.size;
}

function removeItems(collection: Collection, removed: ReadonlySet<unknown>): void {
  if (!Array.isArray(collection)) {
    for (const item of removed) collection.delete(item);
    return;
  }
  if (removed.size <= MOST_SPLICED) {
    for (const item of removed) {
      for (let at = collection.indexOf(item); at >= 0; at = collection.indexOf(item, at)) {
        collection.splice(at, 1);
      }
    }
    return;
  }
  let kept = 0;
  for (const item of collection) {
    if (!removed.has(item)) collection[kept++] = item;
  }
  collection.length = kept;
}
