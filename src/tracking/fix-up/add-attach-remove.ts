import type { UniqueConstraint } from '../../model';
import { newList } from '../../util/collections';
import { isMissing } from '../../util/type-guards';
import { INVALID } from '../../values/db-value';
import { duplicateKey, missingKey } from '../errors/tracking-errors';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { markOwnedRowsUnloaded, recallOwnedKey } from './attached-owners';
import { detectChanges } from './detect-changes';
import { typeOfItem, typeOfRoot } from './entity-type-of';
import { currentKeys } from './keys';
import { NavigationFixer } from './navigation-fixer';
import { itemArrayOf } from './navigation-values';
import { untrack } from './untrack';

export function add(identityMap: IdentityMap, entities: readonly object[]): void {
  trackGraph(identityMap, entities, (found) => {
    found.forEach((entry) => registerNewKeys(identityMap, entry));
  });
  for (const entity of entities) {
    const entry = identityMap.entries.get(entity)!;
    entry.isImplicit = false;
    if (entry.removedBy) undoRemove(identityMap, entry);
  }
}

export function attach(identityMap: IdentityMap, entities: readonly object[]): void {
  const roots = new Set(entities);
  // An earlier call may have reached one of these objects through a navigation, and assumed that it is new.
  const assumedNew = entities
    .flatMap((entity) => identityMap.entries.get(entity) ?? [])
    .filter(({ isNew }) => isNew);
  trackGraph(identityMap, entities, (found) => {
    const attached = new Set([...assumedNew, ...found]);
    for (const entry of attached) {
      if (roots.has(entry.entity) && !mayHaveKey(entry)) throw missingKey(entry, 'attached or removed');
    }
    for (const entry of found) registerNewKeys(identityMap, entry);
    const dirtyEntries = detectChanges(identityMap, attached);
    for (const entry of attached) {
      if (entry.type.isOwned) recallOwnedKey(identityMap, entry);
      markStoredIfKeyed(identityMap, entry);
    }
    for (const entry of attached) {
      if (!entry.isNew) markOwnedRowsUnloaded(identityMap, entry);
    }
    const newlyTracked = new Set(found);
    for (const entry of dirtyEntries) {
      if (isJoinRowOfAttached(entry, newlyTracked)) markStoredIfKeyed(identityMap, entry);
    }
  });
}

export function remove(identityMap: IdentityMap, entities: readonly object[]): void {
  const untracked = entities.filter((entity) => !identityMap.entries.get(entity));
  if (untracked.length > 0) attach(identityMap, untracked);
  for (const entity of entities) {
    const entry = identityMap.entries.get(entity)!;
    entry.removedBy = 'remove';
    identityMap.removeNewKeys(entry);
  }
}

/** A join row is assumed to be stored if both of its entities are stored, and one of them has just been attached. */
function isJoinRowOfAttached({ isImplicit, joinedPairs }: Entry, attached: ReadonlySet<Entry>): boolean {
  const pair = isImplicit ? joinedPairs?.find((each) => each !== undefined) : undefined;
  const joined = pair ? [pair.targets.source, pair.target] : [];
  return joined.some((entry) => attached.has(entry)) && joined.every(({ isNew }) => !isNew);
}

/**
 * Tracks the roots and every untracked object that they lead to, and passes the new entries to `complete`.
 * If anything throws, none of them stays tracked.
 */
function trackGraph(
  identityMap: IdentityMap,
  roots: readonly object[],
  complete: (found: Entry[]) => void,
): void {
  const found = newList<Entry>();
  try {
    for (const root of roots) {
      if (identityMap.entries.get(root)) continue;
      found.push(identityMap.addImplicitEntry(typeOfRoot(identityMap.model, root), root));
    }
    // The list grows during the loop.
    for (let at = 0; at < found.length; at++) trackNeighbours(identityMap, found[at]!, found);
    complete(found);
  } catch (error) {
    const fixer = new NavigationFixer(identityMap);
    untrack(fixer, found);
    fixer.finish();
    throw error;
  }
}

function trackNeighbours(identityMap: IdentityMap, entry: Entry, found: Entry[]): void {
  const { outgoingNavigations } = entry.layout;
  for (let position = 0; position < outgoingNavigations.length; position++) {
    const { rowObject, navigation } = outgoingNavigations[position]!;
    const holder = entry.objectAt(rowObject);
    const items = holder && itemArrayOf(navigation, holder);
    if (!items) continue;
    for (let at = 0; at < items.length; at++) {
      const item = items[at] as object;
      if (identityMap.entries.get(item)) continue;
      found.push(identityMap.addImplicitEntry(typeOfItem(identityMap.model, navigation, item), item));
    }
  }
}

/**
 * Lists a new entity under its keys, and refuses a key that another entity has. A key that contains a foreign key is
 * not checked until the save, because by then the other entity may be an orphan that is being deleted.
 */
function registerNewKeys(identityMap: IdentityMap, entry: Entry): void {
  const values = currentKeys(entry);
  if (!values) return;
  for (let position = 0; position < values.length; position++) {
    const key = entry.layout.keys[position]!;
    const other = identityMap.findByKey(key.source, values[position]);
    if (other && !other.removedBy && !containsForeignKey(key)) throw duplicateKey(entry, other, key);
  }
  identityMap.setNewKeys(entry, values);
}

function containsForeignKey({ slots }: UniqueConstraint): boolean {
  return slots.some(({ property }) => property.isForeignKey);
}

/** Whether every part of the primary key is set, or is a foreign key that fix-up can take from a reference. */
function mayHaveKey(entry: Entry): boolean {
  return entry.layout.primaryKey.slots.every((slot) => {
    const value = entry.currentValueAt(slot);
    if (!isMissing(value)) return value !== INVALID;
    return entry.foreignKeys.some(
      (each) => each.end.slots.includes(slot) && !isMissing(each.readReference()),
    );
  });
}

/** Takes the object's current values as its stored row. An entity with no key stays new. */
function markStoredIfKeyed(identityMap: IdentityMap, entry: Entry): void {
  const { primaryKey } = entry.layout;
  const key = entry.currentKeyAt(primaryKey.slots);
  if (key === undefined || key === INVALID) return;
  const other = identityMap.storedByKey.get(primaryKey.source, key);
  if (other) throw duplicateKey(entry, other, primaryKey);
  for (const slot of entry.layout.embeddedObjects.length > 0 ? entry.layout.slots : []) {
    // The members of an absent embedded object read as null. If it was left out, its columns are unknown instead.
    if (slot.rowObject.owner && entry.embeddedValueAt(slot.rowObject) === undefined) {
      entry.rememberMember(slot, undefined);
    }
  }
  const captured = entry.capture();
  identityMap.markStored(entry, captured.values);
  entry.adoptMemberSnapshots(captured, captured.values);
  entry.isAttached = true;
  entry.rememberAttachedObjects();
  for (const foreignKey of entry.foreignKeys) {
    foreignKey.storedKey = foreignKey.key;
    foreignKey.isUnknown = !foreignKey.dependentSet && foreignKey.readReference() === undefined;
  }
}

function undoRemove(identityMap: IdentityMap, entry: Entry): void {
  const fixer = new NavigationFixer(identityMap);
  entry.removedBy = undefined;
  fixer.markDirty(entry);
  fixer.finish();
}
