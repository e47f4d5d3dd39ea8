import type { ColumnSlot, EntityType } from '../../model';
import { shown } from '../../util/text';
import { isMissing } from '../../util/type-guards';
import { fromDbValue, type DbValue } from '../../values/db-value';
import type { TrackedRow } from '../state/tracked-row';

/** How messages name an entity: `Post 7`, `Sale ('WA', 3)`, `the new Post 8`, or `a new Post` if it has no key yet. */
export function entityText(type: EntityType, key: readonly unknown[], isNew: boolean): string {
  if (key.some(isMissing)) return `${isNew ? 'a new' : 'a stored'} ${type.name}`;
  return `${isNew ? 'the new ' : ''}${type.name} ${valuesText(key)}`;
}

export function entryText(entry: TrackedRow): string {
  const key = entry.layout.primaryKey.slots.map((slot) => storedOrCurrentValue(entry, slot));
  return entityText(entry.type, key, entry.isNew);
}

export function valuesText(values: readonly unknown[]): string {
  const text = values.map(shown).join(', ');
  return values.length === 1 ? text : `(${text})`;
}

export function storedOrCurrentValue(entry: TrackedRow, slot: ColumnSlot): unknown {
  return entry.original
    ? fromDbValue(slot.property, (entry.original[slot.index] ?? null) as DbValue)
    : entry.read(slot);
}
