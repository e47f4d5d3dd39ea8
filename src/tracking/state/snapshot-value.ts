import { INVALID, keyOfCell, keyOfCells, sameCell, type Cell } from '../../model/db-value';
import type { Slot } from '../../model/row-layout';

/** What a slot was found to hold. `undefined` is no value yet, or one that an attached object left out. */
export type Reading = Cell | undefined | typeof INVALID;

/** A primitive that stands for the values of a key. It is `undefined` if one of them is missing. */
export type KeyValue = unknown;

export function keyOfReading({ property }: Slot, reading: Reading): KeyValue {
  if (reading === undefined || reading === null) return undefined;
  return reading === INVALID ? INVALID : keyOfCell(property.type, reading);
}

/** `readings` are those of the slots, in their order. */
export function keyOfReadings(slots: readonly Slot[], readings: readonly Reading[]): KeyValue {
  if (slots.length === 1) return keyOfReading(slots[0]!, readings[0]);
  if (readings.includes(undefined) || readings.includes(null)) return undefined;
  if (readings.includes(INVALID)) return INVALID;
  return keyOfCells(
    slots.map(({ property }) => property),
    readings as Cell[],
  );
}

export function keyInRow(slots: readonly Slot[], row: readonly Reading[]): KeyValue {
  if (slots.length === 1) return keyOfReading(slots[0]!, row[slots[0]!.index]);
  return keyOfReadings(slots, pick(slots, row));
}

export function pick<Value>(slots: readonly Slot[], row: readonly Value[]): Value[] {
  return slots.map(({ index }) => row[index]!);
}

/** To clear a member that is null already changes nothing. */
export function isUnchanged(original: Reading, current: Reading): boolean {
  return sameCell(original, current) || (original === null && current === undefined);
}
