import { shown } from '../../common/text';
import { isMissing } from '../../common/values';
import { fromDbValue, type DbValue } from '../../model/db-value';
import type { RowChange } from '../plan/change-set';
import type { Entry } from '../state/entry';
import type { ColumnSlot } from '../../model/row-layout';

/** `Post 7`, `Sale ('WA', 3)` or `a new Post`. */
export function entryText(entry: Entry): string {
  const values = entry.layout.primaryKey.slots.map((slot) => storedOrCurrent(entry, slot));
  if (values.some(isMissing)) return `a new ${entry.type.name}`;
  return `${entry.isNew ? 'the new ' : ''}${entry.type.name} ${valuesText(values)}`;
}

/** The same as `entryText`, for the row of a change. */
export function describeRow(change: RowChange): string {
  return entryText((change as RowChange & { entry: Entry }).entry);
}

export function valuesText(values: readonly unknown[]): string {
  const text = values.map(shown).join(', ');
  return values.length === 1 ? text : `(${text})`;
}

export function storedOrCurrent(entry: Entry, slot: ColumnSlot): unknown {
  return entry.original
    ? fromDbValue(slot.property, (entry.original[slot.index] ?? null) as DbValue)
    : entry.read(slot);
}
