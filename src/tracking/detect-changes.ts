import type { Entry } from './entry';
import { FixUp } from './fix-up';
import { applySkipEdits } from './join-rows';
import { dropStaleKeys, refuseChangedKeys, spreadNewKeys } from './keys';
import { applyMoves, decideMoves, severReplacedDependents } from './moves';
import { Scan } from './scan';
import type { TrackedGraph } from './tracked-graph';

/**
 * Makes foreign keys, references and collections agree, starting from some entries or from all. It deletes
 * nothing, so the order of edits and calls has no effect on what is saved.
 *
 * @returns The entries that it looked at, and the join rows that it made.
 */
export function detectChanges(graph: TrackedGraph, start: Iterable<Entry> = graph.entries.values()): Entry[] {
  const fixUp = new FixUp(graph);
  try {
    const { entries, linkEdits, skipEdits } = new Scan(fixUp, start);
    dropStaleKeys(graph, entries);
    const moves = decideMoves(graph, linkEdits);
    applyMoves(fixUp, moves);
    spreadNewKeys(fixUp, entries);
    severReplacedDependents(fixUp, moves);
    const joins = applySkipEdits(fixUp, skipEdits);
    refuseChangedKeys(entries);
    return joins.length > 0 ? [...entries, ...joins] : entries;
  } finally {
    fixUp.finish();
  }
}
