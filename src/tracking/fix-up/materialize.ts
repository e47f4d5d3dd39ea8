import type { RowLayout } from '../../model';
import { isBytes } from '../../util/type-guards';
import type { DbValue } from '../../values/db-value';
import { ObjectBuilder } from '../objects/create-objects';
import type { Entry } from '../state/entry';
import { keyInRow } from '../state/snapshot-value';
import { recordLoadedOwnedRow } from './attached-owners';
import { connectEmbeddedObjects } from './embedded-objects';
import { fillAttached } from './fill-attached';
import type { NavigationFixer } from './navigation-fixer';

/** Creates and tracks the entity for a loaded row. If the row is tracked already, its object keeps the user's edits. */
export function materialize(fixer: NavigationFixer, layout: RowLayout, row: readonly DbValue[]): Entry {
  const { identityMap } = fixer;
  const known = identityMap.storedByKey.get(layout.primaryKey.source, keyInRow(layout.primaryKey.slots, row));
  if (known) {
    known.loadedInPass = fixer.pass;
    if (known.isAttached) fillAttached(fixer, known, layout, row);
    return known;
  }

  const builder = new ObjectBuilder(layout, row);
  const entry = identityMap.addEntry(layout, builder.create(layout.objects[0]!));
  entry.loadedInPass = fixer.pass;
  try {
    takeSnapshot(fixer, entry, row, builder.members);
  } catch (error) {
    // A getter or a setter has thrown. The half-made object must not stay tracked.
    identityMap.removeEntry(entry);
    throw error;
  }
  for (let at = 0; at < entry.foreignKeys.length; at++) {
    const foreignKey = entry.foreignKeys[at]!;
    foreignKey.storedKey = keyInRow(foreignKey.end.slots, row);
    fixer.connectByKey(foreignKey, foreignKey.storedKey);
    if (foreignKey.dependentSet?.unloadedOwnedRows) recordLoadedOwnedRow(foreignKey);
  }
  if (layout.principalEnds.length > 0) fixer.connectWaitingDependents(entry);
  return entry;
}

/** Makes `row` the snapshot of an entry whose members have just been given `members`. */
export function takeSnapshot(
  { identityMap }: NavigationFixer,
  entry: Entry,
  row: readonly DbValue[],
  members: readonly unknown[],
): void {
  const { layout } = entry;
  for (let index = 0; index < layout.slots.length; index++) {
    const slot = layout.slots[index]!;
    if (slot.property.isShadow) entry.write(slot, members[index]);
    const value = row[index]!;
    const isOrdinary = typeof value !== 'object' || value === null || isBytes(value);
    const convertsBack = isOrdinary && !slot.accessor && (!slot.property.conversion || value === null);
    if (!convertsBack || entry.read(slot) !== members[index]) entry.rememberMember(slot, value);
  }
  identityMap.markStored(entry, row);
  if (layout.embeddedObjects.length > 0) connectEmbeddedObjects(identityMap, entry);
}
