import { memberText, pathOfSlot, type ColumnSlot } from '../../model';
import type { RowChange } from '../../tracking';
import { isExact, type DbValue } from '../../values/db-value';
import { exactValue, restoreLostDigits } from '../../values/exact-values';
import { WrongOutcome } from './write-problems';
import type { WriteRules } from './write-rules';

/** Puts a value that the database chose, or will choose, into a row. The object gets it when the save is accepted. */
export function setStoredValue(change: RowChange, slot: ColumnSlot, value: DbValue): void {
  change.row[slot.index] = value;
  if (!change.generatedSlots.includes(slot)) change.generatedSlots = [...change.generatedSlots, slot];
}

/** Makes each value that is about to be written into the one that its column will hold. */
export function adjustValues({ adjusted, codecs }: WriteRules, change: RowChange): void {
  for (const slot of adjusted) {
    const value = change.row[slot.index] as DbValue | undefined;
    if (value === undefined || value === null || isExact(value) || !change.slots.includes(slot)) continue;
    const { adjust } = codecs[slot.index]!;
    if (!adjust) keepRoundedNumbers(change, slot, value as string);
    else if (adjust(value) !== value) setStoredValue(change, slot, adjust(value));
  }
}

/** An edit of one member of a JSON value, or of one item of an array, must not round the others. */
function keepRoundedNumbers(change: RowChange, slot: ColumnSlot, edited: string): void {
  const original = change.original?.[slot.index];
  if (!isExact(original)) return;
  const restored = restoreLostDigits(slot.property, edited, String(original.stored));
  if (restored === undefined) {
    const problem = `${memberText(slot.property)} holds ${slot.property.type === 'datetime' ? 'instants' : 'numbers'} that JavaScript cannot tell apart or cannot hold, so saving it would change them. Edit it with SQL, or map the column as a string`;
    throw new WrongOutcome(problem, change, [pathOfSlot(slot)]);
  }
  if (restored !== edited) change.row[slot.index] = exactValue('json', edited, restored);
}
