import type { ColumnSlot } from '../../model';
import type { DbValue } from '../../values/db-value';
import type { DependentSet, Entry } from '../state/entry';
import type { SavePlan } from './plan-changes';

/** Gives new rows the values that relata generates itself: UUIDs, and the numbers of owned rows within their owner. */
export function generateValues({ changeSet, insertedAndUpdatedEntries }: SavePlan): void {
  const lastOrdinals = new Map<DependentSet, bigint>();
  changeSet.insertsAndUpdates.forEach(({ row, generatedSlots }, position) => {
    for (let at = 0; at < generatedSlots.length; at++) {
      const slot = generatedSlots[at]!;
      const { generation } = slot.property;
      if (generation === 'uuid') row[slot.index] = crypto.randomUUID();
      else if (generation === 'ordinal') {
        row[slot.index] = nextOrdinal(lastOrdinals, insertedAndUpdatedEntries[position]!, slot);
      }
    }
  });
}

function nextOrdinal(lastOrdinals: Map<DependentSet, bigint>, entry: Entry, slot: ColumnSlot): DbValue {
  const siblings = entry.foreignKeyOf(entry.type.ownership!)!.dependentSet!;
  const next = (lastOrdinals.get(siblings) ?? highestOrdinal(siblings.entries(), slot)) + 1n;
  lastOrdinals.set(siblings, next);
  return slot.property.type === 'bigint' ? next : Number(next);
}

function highestOrdinal(siblings: readonly Entry[], slot: ColumnSlot): bigint {
  return siblings
    .map((sibling) => BigInt((sibling.currentValueAt(slot) ?? 0) as number | bigint))
    .reduce((highest, ordinal) => (ordinal > highest ? ordinal : highest), 0n);
}
