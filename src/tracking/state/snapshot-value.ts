import { INVALID, keyOfDbValue, keyOfDbValues, sameDbValue, type DbValue } from '../../model/db-value';
import type { ColumnSlot } from '../../model/row-layout';

/** What a slot was found to hold. `undefined` is no value yet, or one that an attached object left out. */
export type SnapshotValue = DbValue | undefined | typeof INVALID;

/** A primitive that stands for the values of a key. It is `undefined` if one of them is missing. */
export type KeyValue = unknown;

export function keyOfValue({ property }: ColumnSlot, reading: SnapshotValue): KeyValue {
  if (reading === undefined || reading === null) return undefined;
  return reading === INVALID ? INVALID : keyOfDbValue(property.type, reading);
}

/** `readings` are those of the slots, in their order. */
export function keyOfValues(slots: readonly ColumnSlot[], readings: readonly SnapshotValue[]): KeyValue {
  if (slots.length === 1) return keyOfValue(slots[0]!, readings[0]);
  if (readings.includes(undefined) || readings.includes(null)) return undefined;
  if (readings.includes(INVALID)) return INVALID;
  return keyOfDbValues(
    slots.map(({ property }) => property),
    readings as DbValue[],
  );
}

export function keyInRow(slots: readonly ColumnSlot[], row: readonly SnapshotValue[]): KeyValue {
  if (slots.length === 1) return keyOfValue(slots[0]!, row[slots[0]!.index]);
  return keyOfValues(slots, pick(slots, row));
}

export function pick<Value>(slots: readonly ColumnSlot[], row: readonly Value[]): Value[] {
  return slots.map(({ index }) => row[index]!);
}

/** To clear a member that is null already changes nothing. */
export function isUnchanged(original: SnapshotValue, current: SnapshotValue): boolean {
  return sameDbValue(original, current) || (original === null && current === undefined);
}
