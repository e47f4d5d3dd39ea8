import { NavigationFixer } from '../fix-up/navigation-fixer';
import type { Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { keyInRow, looseKeyInRow } from '../state/snapshot-value';
import type { CapturedRow } from '../state/tracked-row';
import { acceptDeletes, detectEditsDuringSave } from './accept-deletes';
import { newPrincipalIn, type RowChange } from './change-set';
import { ignoreErrors } from './generated-members';
import type { SavePlan } from './plan-changes';

/**
 * Makes the snapshots and the navigations match the rows that a save has committed. An edit that was made during the
 * save stays pending. It never throws: the objects have their generated values already, and were checked to be writable.
 */
export function acceptChanges(identityMap: IdentityMap, plan: SavePlan): void {
  const { changeSet, insertedAndUpdatedEntries, capturedRows } = plan;
  const fixer = new NavigationFixer(identityMap);
  const insertedPrincipals: Entry[] = [];
  plan.versionRequests.forEach((request, entry) => {
    if (identityMap.versionRequests.get(entry) === request) identityMap.versionRequests.delete(entry);
  });
  changeSet.insertsAndUpdates.forEach((change, position) => {
    const entry = insertedAndUpdatedEntries[position]!;
    if (!entry.isTracked) return;
    acceptRow(fixer, entry, change, capturedRows[position]!);
    if (change.kind === 'insert' && entry.layout.principalEnds.length > 0) insertedPrincipals.push(entry);
  });
  for (const entry of insertedPrincipals) ignoreErrors(() => connectDependents(fixer, entry));
  ignoreErrors(() => fixer.finish());
  if (plan.deletedEntries.size === 0) return;

  ignoreErrors(() => detectEditsDuringSave(identityMap, plan));
  const deleteFixer = new NavigationFixer(identityMap);
  ignoreErrors(() => acceptDeletes(deleteFixer, plan));
  ignoreErrors(() => deleteFixer.finish());
}

function acceptRow(fixer: NavigationFixer, entry: Entry, change: RowChange, captured: CapturedRow): void {
  const { foreignKeys, forcedSlots } = entry;
  fixer.identityMap.markStored(entry, change.row);
  if (!entry.removedBy) entry.linkedThrough = undefined;
  if (forcedSlots) for (const slot of change.slots) forcedSlots.delete(slot);
  try {
    for (let at = 0; at < foreignKeys.length; at++) {
      acceptForeignKey(fixer, foreignKeys[at]!, change, captured);
    }
    entry.adoptMemberSnapshots(captured, change.row);
  } catch {
    // A getter or a setter has thrown. The next fix-up meets the same object, and reports the problem.
  }
}

function acceptForeignKey(
  fixer: NavigationFixer,
  foreignKey: ForeignKeyState,
  change: RowChange,
  captured: CapturedRow,
): void {
  const { end, dependentSet } = foreignKey;
  const newPrincipal = newPrincipalIn(change, end.relationship);
  if (!newPrincipal) return acceptKeyOfStoredPrincipal(fixer, foreignKey, change, captured);
  // The principal's column may spell the key differently, for example with padding.
  foreignKey.storedKey = keyInRow(newPrincipal.principalKey, newPrincipal.insert.row);
  if (dependentSet?.principal?.entity === newPrincipal.insert.entity) {
    foreignKey.key = keyInRow(end.slots, change.row);
  }
}

function acceptKeyOfStoredPrincipal(
  fixer: NavigationFixer,
  foreignKey: ForeignKeyState,
  { kind, row, slots: writtenSlots, generatedSlots }: RowChange,
  captured: CapturedRow,
): void {
  const { dependent, end } = foreignKey;
  const key = keyInRow(end.slots, row);
  const isGenerated = end.slots.some((slot) => generatedSlots.includes(slot));
  const isWritten = kind === 'insert' || end.slots.some((slot) => writtenSlots.includes(slot));
  if (!isGenerated || looseKeyInRow(end.slots, row) === looseKeyInRow(end.slots, captured.values)) {
    if (isWritten) foreignKey.storedKey = isGenerated ? keyInRow(end.slots, captured.values) : key;
    return;
  }
  // A default or a trigger has chosen the principal. The entity follows, unless the user has moved it meanwhile.
  foreignKey.storedKey = key;
  if (dependent.currentKeyAt(end.slots) === key) fixer.connectByKeyKeepingEdit(foreignKey, key);
}

/** Dependents may refer to an inserted entity without having been in the save: they were waiting, or came meanwhile. */
function connectDependents(fixer: NavigationFixer, principal: Entry): void {
  for (const { foreignKeys } of principal.dependentSets) {
    foreignKeys.forEach((foreignKey) => {
      if (foreignKey.key === undefined && !foreignKey.hasPendingEdit) fixer.copyPrincipalKey(foreignKey);
    });
  }
  fixer.connectWaitingDependents(principal);
}
