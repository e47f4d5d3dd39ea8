import { fromHex, toHex } from './bytes';
import type { ScalarType } from './scalar-type';

// An array is compared as JSON text, and is stored as that text where the database has no arrays. So the form of
// each item must never change: a bigint is a string of digits, an instant is ISO 8601 text, and bytes are hexadecimal.

/** An item, in the form that its type has as a `PlainValue`. */
type Item = string | number | bigint | boolean | Uint8Array | null;

export function arrayText(type: ScalarType, items: readonly Item[]): string {
  return `[${items.map((item) => itemText(type, item)).join(',')}]`;
}

function itemText(type: ScalarType, item: Item): string {
  if (item === null) return 'null';
  if (typeof item === 'object') return `"${toHex(item)}"`;
  if (type === 'json') return item as string;
  if (type === 'datetime') return JSON.stringify(new Date(item as number));
  if (type === 'uuid') return `"${(item as string).toLowerCase()}"`;
  return typeof item === 'bigint' ? `"${item}"` : JSON.stringify(item);
}

/** Reads what `arrayText` wrote. */
export function itemsOfArrayText(type: ScalarType, text: string): Item[] {
  return (JSON.parse(text) as unknown[]).map((item) => {
    if (item === null) return null;
    if (type === 'json') return JSON.stringify(item);
    if (type === 'datetime') return Date.parse(item as string);
    if (type === 'binary') return fromHex(item as string);
    return type === 'bigint' ? BigInt(item as string) : (item as Item);
  });
}
