import { sameItems } from '../../common/collections';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import { changedKey } from '../errors/messages';
import { keyOfValue, type KeyValue, type SnapshotValue } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';

/** The value of each of the entry's keys, or `undefined` if it has none yet, as most new entities do. */
export function currentKeys(entry: Entry): KeyValue[] | undefined {
  for (const slot of entry.layout.keySlots) {
    if (entry.read(slot) !== undefined) return entry.layout.keys.map(({ slots }) => entry.keyAt(slots));
  }
  return undefined;
}

/** A new entity's key may still change, and no foreign key must find it by the old value. */
export function dropStaleKeys(graph: IdentityMap, entries: readonly Entry[]): void {
  for (const entry of entries) {
    if (entry.newKeys && !sameItems(entry.newKeys, currentKeys(entry) ?? [])) graph.dropNewKeys(entry);
  }
}

/**
 * Refuses a change of a stored key, and hands each new entity's key on to its dependents, whose own keys may
 * contain it in turn.
 */
export function settleKeys(fixUp: NavigationFixer): void {
  const queue = [...fixUp.noted];
  for (const entry of queue) {
    if (entry.removedBy) continue;
    if (entry.original) {
      refuseChangedKey(entry, entry.original);
      continue;
    }
    const keys = currentKeys(entry);
    if (keys || entry.newKeys) fixUp.graph.setNewKeys(entry, keys);
    if (entry.dependents.size > 0) handKeyOn(fixUp, entry, queue);
    if (keys) fixUp.adoptDependents(entry);
  }
}

/** Each dependent whose foreign key changes joins the queue. */
function handKeyOn(fixUp: NavigationFixer, principal: Entry, queue: Entry[]): void {
  for (const { end, links } of principal.dependents.values()) {
    const key = principal.keyAt(end.slots);
    for (const link of links) {
      const formerKey = link.key;
      if (formerKey === key) continue;
      fixUp.copyPrincipalKey(link);
      // Two overlapping keys that disagree would overwrite each other for ever.
      if (link.key !== formerKey && !link.end.isOverlapping) queue.push(link.dependent);
    }
  }
}

function refuseChangedKey(entry: Entry, original: readonly SnapshotValue[]): void {
  for (const slot of entry.layout.keySlots) {
    const stored = original[slot.index];
    const isChanged = keyOfValue(slot, stored) !== keyOfValue(slot, entry.currentValueAt(slot));
    if (isChanged && stored !== undefined) throw changedKey(entry, slot);
  }
}
