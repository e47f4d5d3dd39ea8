import { sameItems } from '../../util/collections';
import { changedIdentifyingKey } from '../errors/relationship-errors';
import { changedKey } from '../errors/tracking-errors';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { keyOfValue, type KeyValue, type SnapshotValue } from '../state/snapshot-value';
import type { NavigationFixer } from './navigation-fixer';

/** The value of each of the entry's keys. `undefined` if no key member is set, as on most new entities. */
export function currentKeys(entry: Entry): KeyValue[] | undefined {
  const { keySlots } = entry.layout;
  for (let at = 0; at < keySlots.length; at++) {
    if (entry.read(keySlots[at]!) !== undefined) return valuesOfKeys(entry);
  }
  return undefined;
}

function valuesOfKeys(entry: Entry): KeyValue[] {
  return entry.layout.keys.map(({ slots }) => entry.currentKeyAt(slots));
}

/** The user may change a new entity's key. An edited foreign key must not find the entity by its old key. */
export function removeOutdatedKeys(identityMap: IdentityMap, entries: readonly Entry[]): void {
  for (const entry of entries) {
    if (entry.newKeys && !sameItems(entry.newKeys, currentKeys(entry) ?? [])) {
      identityMap.removeNewKeys(entry);
    }
  }
}

/**
 * Copies each new entity's key to its dependents. A dependent's own key may contain that foreign key, and is then
 * copied further. Throws if the key of a stored entity has changed.
 */
export function propagateKeys(fixer: NavigationFixer): void {
  const queue = fixer.dirtyEntries.slice();
  for (let at = 0; at < queue.length; at++) {
    const entry = queue[at]!;
    if (entry.removedBy) continue;
    if (entry.original) {
      refuseChangedKey(entry, entry.original);
      continue;
    }
    const keys = currentKeys(entry);
    if (keys || entry.newKeys) fixer.identityMap.setNewKeys(entry, keys);
    if (entry.layout.principalEnds.length === 0) continue;
    copyKeyToDependents(fixer, entry, queue);
    if (keys) fixer.connectWaitingDependents(entry);
  }
}

/** Each dependent whose foreign key changes is added to `queue`. */
function copyKeyToDependents(fixer: NavigationFixer, principal: Entry, queue: Entry[]): void {
  for (const dependentSet of principal.dependentSets) {
    const key = principal.currentKeyAt(dependentSet.end.slots);
    const mayHaveChanged = key !== dependentSet.copiedKey || principal.queuedInPass === fixer.pass;
    dependentSet.copiedKey = key;
    if (!mayHaveChanged) continue;
    dependentSet.foreignKeys.forEach((foreignKey) => {
      const formerKey = foreignKey.key;
      if (formerKey === key) return;
      fixer.copyPrincipalKey(foreignKey);
      // Two overlapping foreign keys that disagree would overwrite each other in an endless loop.
      if (foreignKey.key !== formerKey && !foreignKey.end.isOverlapping) queue.push(foreignKey.dependent);
    });
  }
}

function refuseChangedKey(entry: Entry, original: readonly SnapshotValue[]): void {
  const { keySlots } = entry.layout;
  for (let at = 0; at < keySlots.length; at++) {
    const slot = keySlots[at]!;
    const stored = original[slot.index];
    if (stored === undefined) continue;
    const current = entry.currentValueAt(slot);
    if (current === stored || keyOfValue(slot, stored) === keyOfValue(slot, current)) continue;
    const foreignKey = entry.foreignKeys.find(({ end }) => end.slots.includes(slot));
    throw foreignKey ? changedIdentifyingKey(foreignKey, slot) : changedKey(entry, slot);
  }
}
