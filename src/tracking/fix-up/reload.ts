import type { SkipNavigation } from '../../model';
import type { DbValue } from '../../values/db-value';
import { ObjectBuilder } from '../objects/create-objects';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import { keyInRow, type SnapshotValue } from '../state/snapshot-value';
import { applyLinkRequests } from './link-requests';
import { takeSnapshot } from './materialize';
import type { NavigationFixer } from './navigation-fixer';
import { resetNavigation } from './navigation-values';
import { untrack, withOwnedEntries } from './untrack';

/**
 * Gives a stored entity the values of `row`, and drops its pending edits. Its owned objects in other tables are
 * untracked and taken out of its navigations, so that the caller can load them afresh.
 */
export function reload(fixer: NavigationFixer, entry: Entry, row: readonly DbValue[]): void {
  const { layout } = entry;
  const formerRow = entry.original!;
  const builder = new ObjectBuilder(layout, row);
  builder.fill(entry.entity, layout.objects[0]!);
  for (const slot of layout.slots) entry.setMemberSnapshot(slot, undefined);
  takeSnapshot(fixer, entry, row, builder.members);
  entry.removedBy = undefined;
  entry.forcedSlots = undefined;
  entry.isAttached = false;
  fixer.identityMap.versionRequests.delete(entry);
  fixer.markDirty(entry);
  applyLinkRequests(fixer);

  for (const foreignKey of entry.foreignKeys) reconnect(fixer, foreignKey, formerRow, row);
  const dependentSets = layout.principalEnds.map((end) => entry.dependentsAt(end));
  for (const dependentSet of dependentSets) {
    if (dependentSet.end.relationship.isOwnership) untrackOwnedRows(fixer, dependentSet);
    else restoreDependents(fixer, dependentSet);
  }
  for (const navigation of layout.skipNavigations) restoreJoinRows(fixer, entry, navigation);
  fixer.finish();
  dependentSets.forEach(resetNavigation);
  for (const navigation of layout.skipNavigations) resetNavigation(entry.targetsOf(navigation));
}

function reconnect(
  fixer: NavigationFixer,
  foreignKey: ForeignKeyState,
  formerRow: readonly SnapshotValue[],
  row: readonly DbValue[],
): void {
  const key = keyInRow(foreignKey.end.slots, row);
  // An unchanged foreign key keeps its principal, whose key the database may have matched loosely.
  if (key !== keyInRow(foreignKey.end.slots, formerRow)) foreignKey.storedKey = key;
  fixer.connectByKey(foreignKey, foreignKey.storedKey);
  foreignKey.key = key;
  foreignKey.isUnknown = false;
  if (foreignKey.principal) fixer.updateLater(foreignKey.dependentSet!, foreignKey.dependent);
}

function untrackOwnedRows(fixer: NavigationFixer, dependentSet: DependentSet): void {
  const severed = dependentSet.severedForeignKeys().map(({ dependent }) => dependent);
  untrack(fixer, withOwnedEntries([...dependentSet.entries(), ...severed]));
  dependentSet.unloadedOwnedRows = undefined;
}

/** Takes back the dependents that were severed from the entity, and lets go of the new ones that only it led to. */
function restoreDependents(fixer: NavigationFixer, dependentSet: DependentSet): void {
  if (!dependentSet.navigation) return;
  for (const foreignKey of dependentSet.foreignKeys) {
    if (foreignKey.dependent.isImplicit) fixer.sever(foreignKey);
  }
  for (const foreignKey of dependentSet.severedForeignKeys()) {
    const isTaken = !dependentSet.navigation.isCollection && dependentSet.foreignKeys.size > 0;
    if (!isTaken && !foreignKey.dependent.isNew) fixer.connect(foreignKey, dependentSet.principal!);
  }
}

function restoreJoinRows(fixer: NavigationFixer, entry: Entry, navigation: SkipNavigation): void {
  for (const join of entry.dependentsOf(navigation.relationship).entries()) {
    if (fixer.identityMap.placeholderJoins.has(join)) untrack(fixer, [join]);
    else if (join.isImplicit) join.removedBy = navigation;
    else if (typeof join.removedBy === 'object') join.removedBy = undefined;
    fixer.markDirty(join);
  }
}
