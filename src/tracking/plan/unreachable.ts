import type { Entry } from '../state/entry';

/**
 * Finds the new entities that were tracked only because a navigation led to them, and that nothing leads to any more.
 * They are not inserted: if no fix-up had run in between, they would never have been tracked.
 */
export function findUnreachable(entries: readonly Entry[]): Set<Entry> {
  const unreachable = new Set<Entry>();
  const reachable: Entry[] = [];
  for (let at = 0; at < entries.length; at++) {
    const entry = entries[at]!;
    if (!entry.isImplicit || entry.removedBy) continue;
    if (hasExplicitNeighbour(entry)) reachable.push(entry);
    else unreachable.add(entry);
  }
  for (const entry of reachable) {
    if (unreachable.size === 0) break;
    for (const neighbour of neighboursOf(entry)) {
      if (unreachable.delete(neighbour)) reachable.push(neighbour);
    }
  }
  return unreachable;
}

/** Whether it is directly related to a stored row, or to an entity that the user passed to `add()`. */
function hasExplicitNeighbour(entry: Entry): boolean {
  for (let at = 0; at < entry.foreignKeys.length; at++) {
    const { dependentSet } = entry.foreignKeys[at]!;
    if (dependentSet && !dependentSet.principal?.isImplicit) return true;
  }
  return neighboursOf(entry).some(({ isImplicit }) => !isImplicit);
}

function neighboursOf(entry: Entry): Entry[] {
  const principals = entry.foreignKeys.flatMap(({ principal }) => principal ?? []);
  const dependents = entry.dependentSets.flatMap((dependentSet) => dependentSet.entries());
  return [...principals, ...dependents];
}
