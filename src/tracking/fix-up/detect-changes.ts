import type { Entry } from '../state/entry';
import { NavigationFixer } from './navigation-fixer';
import { applySkipEdits } from './join-rows';
import { dropStaleKeys, settleKeys } from './keys';
import { applyMoves, refuseConflicts, severReplacedDependents } from './foreign-key-edits';
import { ChangeDetector } from './change-detector';
import type { IdentityMap } from '../state/identity-map';

/**
 * Makes foreign keys, references and collections agree, starting from some entries or from all. It deletes
 * nothing, so the order of edits and calls has no effect on what is saved.
 *
 * @returns The entries whose rows may need writing. Later steps look at no others.
 */
export function detectChanges(graph: IdentityMap, start: Iterable<Entry> = graph.entries.values()): Entry[] {
  const fixUp = new NavigationFixer(graph);
  try {
    const { linkEdits, skipEdits } = new ChangeDetector(fixUp, start);
    dropStaleKeys(graph, fixUp.noted);
    refuseConflicts(graph, linkEdits);
    applyMoves(fixUp, linkEdits);
    settleKeys(fixUp);
    severReplacedDependents(fixUp, linkEdits);
    applySkipEdits(fixUp, skipEdits);
    return fixUp.noted;
  } finally {
    fixUp.finish();
  }
}
