import { toHex } from '../../../values/bytes';
import type { PlainValue } from '../../../values/db-value';
import type { ScalarType } from '../../../values/scalar-type';

/** Values go as text, which the server reads as the type of the column that each is compared with or stored in. */
export function toParameter(type: ScalarType, value: PlainValue): string | number | boolean | null {
  if (value === null) return null;
  if (typeof value === 'object') return `\\x${toHex(value)}`;
  if (typeof value === 'bigint') return String(value);
  return type === 'datetime' ? new Date(value as number).toISOString() : value;
}

export type ArrayItem = string | number | bigint | boolean | null;

/** The text of an array, such as `{"a",NULL}`. Its items are what `toParameter` gives. */
export function toArrayParameter(items: readonly ArrayItem[]): string {
  const texts = items.map((item) => (item === null ? 'NULL' : `"${String(item).replace(/["\\]/g, '\\$&')}"`));
  return `{${texts.join(',')}}`;
}
