import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';

/**
 * Stops tracking some entries, and takes their objects out of the navigations of the entities that stay tracked.
 * Navigations among the untracked objects themselves are left as they are.
 */
export function untrack(fixer: NavigationFixer, entries: readonly Entry[]): void {
  fixer.identityMap.removeEntries(entries);
  const hasSurvivors = fixer.identityMap.entries.size > 0;
  entries.forEach((entry) => {
    entry.removedBy = 'remove';
    // The two entities that a join row joined must leave each other's skip navigations.
    if (entry.layout.joinedNavigations.length > 0) fixer.markDirty(entry);
    leavePrincipals(fixer, entry);
    if (hasSurvivors && entry.layout.principalEnds.length > 0) releaseDependents(fixer, entry);
  });
}

/** The entry stays connected only to the principals that are being untracked with it. */
function leavePrincipals(fixer: NavigationFixer, { foreignKeys }: Entry): void {
  for (let at = 0; at < foreignKeys.length; at++) {
    const foreignKey = foreignKeys[at]!;
    const principal = foreignKey.dependentSet?.principal;
    if (!principal || principal.isTracked) fixer.moveTo(foreignKey, undefined);
    foreignKey.storedKey = undefined;
  }
}

function releaseDependents(fixer: NavigationFixer, principal: Entry): void {
  for (const { foreignKeys } of principal.dependentSets) {
    for (const foreignKey of foreignKeys) {
      if (foreignKey.dependent.isTracked) fixer.connectByKeyKeepingEdit(foreignKey, foreignKey.key);
    }
  }
}

/** The entries, and all the entries that they own at any depth. */
export function withOwnedEntries(entries: readonly Entry[]): Entry[] {
  const all = new Set(entries);
  for (const entry of all) {
    for (const dependentSet of entry.dependentSets) {
      if (!dependentSet.end.relationship.isOwnership) continue;
      const severed = entry.isNew ? [] : dependentSet.severedForeignKeys();
      for (const { dependent } of [...dependentSet.foreignKeys, ...severed]) all.add(dependent);
    }
  }
  return [...all];
}
