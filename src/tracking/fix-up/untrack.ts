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
    }
    for (const { foreignKeys } of entry.dependentSets) {
      for (const foreignKey of foreignKeys) {
        if (!entries.has(foreignKey.dependent)) fixer.connectByKey(foreignKey, foreignKey.key);
      }
    }
  }
}
