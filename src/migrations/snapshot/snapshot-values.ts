import { fromHex, toHex } from '../../values/bytes';
import { storedTypeOf, type PlainValue, type ValueType } from '../../values/db-value';
import type { SnapshotValue } from './snapshot';

export function toSnapshotValue(property: ValueType, value: PlainValue): SnapshotValue {
  if (value === null) return null;
  if (typeof value === 'object') return toHex(value);
  if (typeof value === 'bigint') return String(value);
  if (storedTypeOf(property) === 'datetime') return new Date(value as number).toISOString();
  // JSON has no negative zero.
  return value === 0 ? 0 : value;
}

export function fromSnapshotValue(property: ValueType, value: SnapshotValue): PlainValue {
  if (value === null) return null;
  const type = storedTypeOf(property);
  if (type === 'bigint') return BigInt(value);
  if (type === 'datetime') return Date.parse(value as string);
  return type === 'binary' ? fromHex(value as string) : value;
}
