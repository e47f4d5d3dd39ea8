import type { DbValue } from '../../model/db-value';
import type { Entry } from '../state/entry';
import type { ColumnSlot } from '../../model/row-layout';
import type { Dependents } from '../state/foreign-key-state';
import type { Plan, RowChange } from './plan-changes';

/** Gives the plan's new rows the values that the store makes: UUIDs, and numbers within an owner. */
export function generateValues(plan: Plan): void {
  const lastOrdinals = new Map<Dependents, bigint>();
  for (const change of plan.changes.values()) {
    for (const slot of change.generatedSlots) {
      const { generation } = slot.property;
      if (generation === 'uuid') change.row[slot.index] = crypto.randomUUID();
      else if (generation === 'ordinal') change.row[slot.index] = nextOrdinal(lastOrdinals, change, slot);
    }
  }
}

function nextOrdinal(lastOrdinals: Map<Dependents, bigint>, { entry }: RowChange, slot: ColumnSlot): DbValue {
  const siblings = entry.linkOf(entry.type.ownership!)!.group!;
  const next = (lastOrdinals.get(siblings) ?? highestOrdinal(siblings.entries(), slot)) + 1n;
  lastOrdinals.set(siblings, next);
  return slot.property.type === 'bigint' ? next : Number(next);
}

function highestOrdinal(siblings: readonly Entry[], slot: ColumnSlot): bigint {
  return siblings
    .map((sibling) => BigInt((sibling.currentValueAt(slot) ?? 0) as number | bigint))
    .reduce((highest, ordinal) => (ordinal > highest ? ordinal : highest), 0n);
}
