import type { ColumnSlot } from '../../model';
import { INVALID, keyOfDbValue, keyOfDbValues, sameDbValue, type DbValue } from '../../values/db-value';

/**
 * The value of one slot. It is `undefined` if it is not generated yet, or if an attached object left it out.
 * It is `INVALID` if the member holds a value of the wrong type.
 */
export type SnapshotValue = DbValue | undefined | typeof INVALID;

/** One primitive that stands for all the values of a key, for use in a `Map`. `undefined` if a value is missing. */
export type KeyValue = unknown;

export function keyOfValue({ property }: ColumnSlot, value: SnapshotValue): KeyValue {
  if (typeof value === 'number') return value;
  if (value === undefined || value === null) return undefined;
  return value === INVALID ? INVALID : keyOfDbValue(property.type, value);
}

/** `values` has one value for each of `slots`, in the same order. */
export function keyOfValues(slots: readonly ColumnSlot[], values: readonly SnapshotValue[]): KeyValue {
  if (slots.length === 1) return keyOfValue(slots[0]!, values[0]);
  if (values.includes(undefined) || values.includes(null)) return undefined;
  if (values.includes(INVALID)) return INVALID;
  return keyOfDbValues(
    slots.map(({ property }) => property),
    values as DbValue[],
  );
}

/** The key that some slots of a whole row hold. */
export function keyInRow(slots: readonly ColumnSlot[], row: readonly SnapshotValue[]): KeyValue {
  if (slots.length !== 1) return keyOfValues(slots, pick(slots, row));
  const value = row[slots[0]!.index];
  return typeof value === 'number' ? value : keyOfValue(slots[0]!, value);
}

/** Like `keyInRow`, but the same for texts that a collation may take as equal: those that differ in case, accents or padding. */
export function looseKeyInRow(slots: readonly ColumnSlot[], row: readonly SnapshotValue[]): KeyValue {
  if (!slots.some(({ property }) => property.type === 'string')) return keyInRow(slots, row);
  const parts = slots.map((slot) => keyOfValue(slot, row[slot.index]) as string | undefined);
  return parts.includes(undefined) ? undefined : JSON.stringify(parts.map((part) => foldText(String(part))));
}

/** Upper case, because it turns `ß` into `SS`. */
function foldText(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase().trimEnd();
}

/** The values that some slots of a whole row hold. */
export function pick<Value>(slots: readonly ColumnSlot[], row: readonly Value[]): Value[] {
  const values = new Array<Value>(slots.length);
  for (let at = 0; at < slots.length; at++) values[at] = row[slots[at]!.index]!;
  return values;
}

/** Setting a member to `undefined` is not a change if its column is null already. */
export function isUnchanged(original: SnapshotValue, current: SnapshotValue): boolean {
  return sameDbValue(original, current) || (original === null && current === undefined);
}
