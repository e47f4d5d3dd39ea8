import { EMPTY } from '../../util/collections';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { ChangeDetector } from './change-detector';
import { letCopiesTakeOver } from './copies';
import { applyForeignKeyEdits, refuseConflicts, severReplacedDependents } from './foreign-key-edits';
import { applySkipNavigationEdits } from './join-rows';
import { propagateKeys, removeOutdatedKeys } from './keys';
import { updatePlaceholders } from './link-requests';
import { NavigationFixer } from './navigation-fixer';

/**
 * Runs fix-up: makes foreign keys, references and collections agree, starting from some entries or from all of them.
 * It deletes nothing, so what a save writes does not depend on when or how often it has run.
 *
 * @param rowsOnly - Further entries to start from, whose collections need not be scanned.
 * @returns The entries whose rows may need to be written. The later stages of a save look only at these.
 */
export function detectChanges(
  identityMap: IdentityMap,
  start?: Iterable<Entry>,
  rowsOnly: readonly Entry[] = EMPTY,
): Entry[] {
  const fixer = new NavigationFixer(identityMap);
  fixer.retryFailedUpdates();
  try {
    const detector = new ChangeDetector(
      fixer,
      start ? [...new Set(start)] : identityMap.entries.toArray(),
      rowsOnly,
    );
    const { foreignKeyEdits, newDependents, skipNavigationEdits } = detector;
    const edits = [...foreignKeyEdits.values()];
    if (edits.length > 0) removeOutdatedKeys(identityMap, fixer.dirtyEntries);
    refuseConflicts(identityMap, edits);
    newDependents.forEach((foreignKey) => {
      if (edits.length === 0 || !foreignKeyEdits.has(foreignKey)) {
        fixer.connectNew(foreignKey, foreignKey.foundIn!);
      }
    });
    applyForeignKeyEdits(fixer, edits);
    propagateKeys(fixer);
    severReplacedDependents(fixer, edits);
    applySkipNavigationEdits(fixer, skipNavigationEdits);
    if (!start) updatePlaceholders(fixer);
    // Only a scan of all entries shows for certain that the original of a copy has lost its place.
    if (!start && letCopiesTakeOver(fixer)) {
      fixer.finish();
      return detectChanges(identityMap);
    }
    return fixer.dirtyEntries;
  } finally {
    fixer.finish();
  }
}
