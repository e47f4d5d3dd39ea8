import { keyOfDbValue, keyOfDbValues, type DbValue } from '../../../values/db-value';
import { readValue, type RawRow } from '../select-list';
import type { ResultColumn } from './read-columns';

/** The keys that the rows have in those columns, each once, and without those that are null. */
export function distinctKeysIn(rows: readonly RawRow[], columns: readonly ResultColumn[]): DbValue[][] {
  const keys = new Map<unknown, DbValue[]>();
  for (const row of rows) {
    const key = keyIn(row, columns);
    if (key !== null && !keys.has(key)) keys.set(key, valuesIn(row, columns));
  }
  return [...keys.values()];
}

/** A primitive that stands for the key in those columns, or null if a part of the key is null. */
export function keyIn(row: RawRow, columns: readonly ResultColumn[]): unknown {
  if (columns.length === 1) {
    const { codec, name } = columns[0]!;
    return keyOfDbValue(codec.mapping.storedType, readValue(codec, row[name]));
  }
  const values = valuesIn(row, columns);
  const properties = columns.map(({ codec }) => codec.mapping.property);
  return values.includes(null) ? null : keyOfDbValues(properties, values);
}

function valuesIn(row: RawRow, columns: readonly ResultColumn[]): DbValue[] {
  return columns.map(({ codec, name }) => readValue(codec, row[name]));
}
