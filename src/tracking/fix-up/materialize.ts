import { fromDbValue, type DbValue } from '../../model/db-value';
import type { RowLayout, RowObject } from '../../model/row-layout';
import type { Entry } from '../state/entry';
import { keyInRow } from '../state/snapshot-value';
import { connectEmbeddedObjects } from './embedded-objects';
import { instantiate } from './instantiate';
import type { NavigationFixer } from './navigation-fixer';

/** Creates and tracks the entity for a loaded row. If the row is tracked already, its object keeps the user's edits. */
export function materialize(fixer: NavigationFixer, layout: RowLayout, row: readonly DbValue[]): Entry {
  const { identityMap } = fixer;
  const known = identityMap.storedByKey.get(layout.primaryKey.source, keyInRow(layout.primaryKey.slots, row));
  if (known) return known;

  const entry = identityMap.addEntry(layout.type, instantiate(layout.type));
  try {
    for (const rowObject of layout.embeddedObjects) createEmbeddedObject(entry, rowObject, row);
    for (const slot of layout.slots) {
      const value = row[slot.index]!;
      entry.write(
        slot,
        slot.isPlain && typeof value !== 'object' ? value : fromDbValue(slot.property, value),
      );
    }
  } catch (error) {
    // A conversion or a constructor has thrown. The half-filled object must not stay tracked.
    identityMap.removeEntry(entry);
    throw error;
  }
  identityMap.markStored(entry, row);
  if (layout.embeddedObjects.length > 0) connectEmbeddedObjects(identityMap, entry);
  for (const foreignKey of entry.foreignKeys) {
    foreignKey.storedKey = keyInRow(foreignKey.end.slots, row);
    fixer.connectByKey(foreignKey, foreignKey.storedKey);
  }
  fixer.connectWaitingDependents(entry);
  return entry;
}

/** An optional embedded object exists if at least one of its columns is not null. */
function createEmbeddedObject(entry: Entry, rowObject: RowObject, row: readonly DbValue[]): void {
  const { navigation, rowObject: ownerObject } = rowObject.owner!;
  const owner = entry.objectAt(ownerObject);
  if (!owner) return;
  const hasValue = entry.layout.slots.some(
    (slot) => row[slot.index] !== null && isWithin(slot.rowObject, rowObject),
  );
  navigation.setValue(owner, navigation.isRequired || hasValue ? instantiate(rowObject.type) : null);
}

function isWithin(inner: RowObject, outer: RowObject): boolean {
  return inner === outer || (inner.owner !== undefined && isWithin(inner.owner.rowObject, outer));
}
