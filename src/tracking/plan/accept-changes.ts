import { isMissing } from '../../common/values';
import { fromDbValue, type DbValue } from '../../model/db-value';
import { connectEmbeddedObjects } from '../fix-up/embedded-objects';
import { NavigationFixer } from '../fix-up/navigation-fixer';
import { untrack } from '../fix-up/untrack';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { keyInRow } from '../state/snapshot-value';
import type { RowChange } from './change-set';
import type { SavePlan } from './plan-changes';

/** Makes the objects and their snapshots match the rows that a save has written. An edit made meanwhile stays pending. */
export function acceptChanges(identityMap: IdentityMap, plan: SavePlan): void {
  const { deletedEntries, nulledForeignKeys, changeSet, entries } = plan;
  const fixer = new NavigationFixer(identityMap);
  for (const foreignKey of nulledForeignKeys) {
    if (foreignKey.principal && deletedEntries.has(foreignKey.principal)) fixer.sever(foreignKey);
  }
  untrack(fixer, deletedEntries);
  changeSet.rows.forEach((change, position) => {
    if (change.kind === 'delete') return;
    acceptValues(identityMap, entries[position]!, change);
    acceptForeignKeys(fixer, entries[position]!, change);
  });
  fixer.finish();
}

function acceptValues(identityMap: IdentityMap, entry: Entry, { row, generatedSlots }: RowChange): void {
  for (const slot of generatedSlots) {
    const value = row[slot.index] as DbValue | undefined;
    if (value !== undefined && isMissing(entry.read(slot))) {
      entry.write(slot, fromDbValue(slot.property, value));
    }
  }
  identityMap.markStored(entry, row);
  connectEmbeddedObjects(identityMap, entry);
}

function acceptForeignKeys(fixer: NavigationFixer, entry: Entry, change: RowChange): void {
  const { kind, row, slots, generatedSlots } = change;
  for (const foreignKey of entry.foreignKeys) {
    const keySlots = foreignKey.end.slots;
    if (kind === 'update' && !keySlots.some((slot) => slots.includes(slot))) continue;
    foreignKey.storedKey = keyInRow(keySlots, row);
    if (!keySlots.some((slot) => generatedSlots.includes(slot))) continue;
    // If there is no principal, the generated value came from the column's default.
    if (foreignKey.principal) foreignKey.key = foreignKey.storedKey;
    else if (!foreignKey.dependentSet) fixer.connectByKey(foreignKey, foreignKey.storedKey);
  }
  if (kind === 'insert') fixer.connectWaitingDependents(entry);
}
