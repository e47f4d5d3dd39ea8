import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';

/** A `Set` of entries, or a `Map` with entries as its keys. */
interface EntrySet {
  has(entry: Entry): boolean;
  keys(): Iterable<Entry>;
}

/**
 * Stops tracking some entries, and takes their objects out of the navigations of the entities that stay tracked.
 * Navigations among the untracked objects themselves are left as they are.
 */
export function untrack(fixer: NavigationFixer, entries: EntrySet): void {
  for (const entry of entries.keys()) fixer.identityMap.removeEntry(entry);
  for (const entry of entries.keys()) {
    entry.removedBy = 'remove';
    fixer.markDirty(entry);
    for (const foreignKey of entry.foreignKeys) {
      const { principal } = foreignKey;
      if (!principal || !entries.has(principal)) fixer.moveTo(foreignKey, undefined);
      foreignKey.storedKey = undefined;
    }
    if (entry.layout.principalEnds.length === 0) continue;
    for (const { foreignKeys } of entry.dependentSets) {
      for (const foreignKey of foreignKeys) {
        if (!entries.has(foreignKey.dependent)) fixer.connectByKeyKeepingEdit(foreignKey, foreignKey.key);
      }
    }
  }
}

/** The entries, and all the entries that they own at any depth. */
export function withOwnedEntries(entries: readonly Entry[]): Set<Entry> {
  const all = new Set(entries);
  for (const entry of all) {
    for (const dependentSet of entry.dependentSets) {
      if (!dependentSet.end.relationship.isOwnership) continue;
      const severed = entry.isNew ? [] : dependentSet.severedForeignKeys();
      for (const { dependent } of [...dependentSet.foreignKeys, ...severed]) all.add(dependent);
    }
  }
  return all;
}
