import { shown } from '../../common/text';
import { isMissing } from '../../common/values';
import { fromCell, type Cell } from '../../model/db-value';
import type { Entry } from '../state/entry';
import type { Slot } from '../../model/row-layout';

/** `Post 7`, `Sale ('WA', 3)` or `a new Post`. */
export function entryText(entry: Entry): string {
  const values = entry.layout.primaryKey.slots.map((slot) => storedOrCurrent(entry, slot));
  if (values.some(isMissing)) return `a new ${entry.type.name}`;
  return `${entry.isNew ? 'the new ' : ''}${entry.type.name} ${valuesText(values)}`;
}

export function valuesText(values: readonly unknown[]): string {
  const text = values.map(shown).join(', ');
  return values.length === 1 ? text : `(${text})`;
}

export function storedOrCurrent(entry: Entry, slot: Slot): unknown {
  return entry.original
    ? fromCell(slot.property, (entry.original[slot.index] ?? null) as Cell)
    : entry.read(slot);
}

/** `title`, or `address.city` for a member of an owned object. */
export function pathOfSlot({ part, property }: Slot): string {
  return [...pathOfPart(part), property.name].join('.');
}

export function pathOfPart({ owner }: Slot['part']): string[] {
  return owner ? [...pathOfPart(owner.part), owner.navigation.name] : [];
}
