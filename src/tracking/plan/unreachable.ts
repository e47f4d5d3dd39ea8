import type { Entry } from '../state/entry';

/**
 * The new entities that were tracked only because something led to them, and that have been cut off since.
 * Had no fix-up seen them in between, they would never have been tracked, so they are not inserted.
 */
export function findStrays(entries: readonly Entry[]): Set<Entry> {
  const strays = new Set<Entry>();
  const anchored: Entry[] = [];
  for (const entry of entries) {
    if (!entry.isImplicit || entry.removedBy) continue;
    if (isAnchored(entry)) anchored.push(entry);
    else strays.add(entry);
  }
  for (const entry of anchored) {
    if (strays.size === 0) break;
    for (const neighbour of neighboursOf(entry)) {
      if (strays.delete(neighbour)) anchored.push(neighbour);
    }
  }
  return strays;
}

function isAnchored(entry: Entry): boolean {
  for (const { group } of entry.links) {
    if (group && !group.principal?.isImplicit) return true;
  }
  return neighboursOf(entry).some(({ isImplicit }) => !isImplicit);
}

function neighboursOf(entry: Entry): Entry[] {
  const principals = entry.links.flatMap(({ principal }) => principal ?? []);
  const dependents = [...entry.dependents.values()].flatMap((group) => group.entries());
  return [...principals, ...dependents];
}
