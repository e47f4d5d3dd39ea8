import { sameItems } from '../common/collections';
import type { Entry } from './entry';
import type { FixUp } from './fix-up';
import { changedKey } from './problems';
import { keyOfReading, type KeyValue } from './reading';
import type { TrackedGraph } from './tracked-graph';

export function currentKeys(entry: Entry): KeyValue[] {
  return entry.layout.keys.map(({ slots }) => entry.keyAt(slots));
}

/** A new entity's key may still change, and no foreign key must find it by the old value. */
export function dropStaleKeys(graph: TrackedGraph, entries: readonly Entry[]): void {
  for (const entry of entries) {
    if (entry.newKeys && !sameItems(entry.newKeys, currentKeys(entry))) graph.dropNewKeys(entry);
  }
}

/** Hands each new entity's key on to its dependents, whose own keys may contain it in turn. */
export function spreadNewKeys(fixUp: FixUp, entries: readonly Entry[]): void {
  const queue = entries.filter((entry) => entry.isNew);
  for (const entry of queue) {
    if (entry.removedBy) continue;
    const keys = currentKeys(entry);
    const isListed = entry.newKeys !== undefined && sameItems(entry.newKeys, keys);
    if (!isListed) fixUp.graph.setNewKeys(entry, keys);
    for (const dependent of handKeyOn(fixUp, entry)) queue.push(dependent);
    if (keys.some((key) => key !== undefined)) fixUp.adoptDependents(entry);
  }
}

/** Returns the new dependents whose foreign key changed. */
function handKeyOn(fixUp: FixUp, principal: Entry): Entry[] {
  const changed: Entry[] = [];
  for (const [end, { links }] of principal.dependents) {
    const key = principal.keyAt(end.slots);
    for (const link of links) {
      if (link.key === key) continue;
      const formerKey = link.key;
      fixUp.copyPrincipalKey(link);
      if (link.dependent.isNew && link.key !== formerKey && !link.end.isOverlapping)
        changed.push(link.dependent);
    }
  }
  return changed;
}

export function refuseChangedKeys(entries: readonly Entry[]): void {
  for (const entry of entries) {
    const { original, layout } = entry;
    if (!original || entry.removedBy) continue;
    for (const slot of layout.keySlots) {
      const stored = original[slot.index];
      const isChanged = keyOfReading(slot, stored) !== keyOfReading(slot, entry.readingAt(slot));
      if (isChanged && stored !== undefined) throw changedKey(entry, slot);
    }
  }
}
