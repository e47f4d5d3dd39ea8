// A `beforeSave` hook calls `add` to keep an entity that the save was about to delete. For an orphan or a cascade there
// is no `remove` to undo, so the orphan goes back to its principal, and a delete that cannot be stopped is refused.
import type { DbValue } from '../../values/db-value';
import { setFromDatabase } from '../objects/write-members';
import type { Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { detectChanges } from './detect-changes';
import { NavigationFixer } from './navigation-fixer';

/** Gives each orphan among these entries the principal that its stored row has. */
export function restoreOrphans(identityMap: IdentityMap, kept: readonly Entry[]): void {
  detectChanges(identityMap);
  const fixer = new NavigationFixer(identityMap);
  try {
    for (const entry of kept) {
      if (entry.removedBy || !entry.isTracked) continue;
      for (const foreignKey of entry.foreignKeys) {
        if (foreignKey.isSevered && foreignKey.storedKey !== undefined) restore(fixer, foreignKey);
      }
    }
  } finally {
    fixer.finish();
  }
}

function restore(fixer: NavigationFixer, foreignKey: ForeignKeyState): void {
  const { dependent, end, storedKey } = foreignKey;
  const dependentSet = fixer.identityMap.dependentsOfKey(end, storedKey)!;
  const isTaken = end.relationship.kind === 'one-to-one' && dependentSet.foreignKeys.size > 0;
  if (isTaken) return;
  if (dependentSet.principal) return fixer.connect(foreignKey, dependentSet.principal);
  for (const slot of end.slots) setFromDatabase(dependent, slot, dependent.original![slot.index] as DbValue);
  fixer.connectByKey(foreignKey, storedKey);
}
