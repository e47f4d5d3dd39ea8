import { isBytes, isDate, isObject, toHex } from './values';

/** A primitive that is the same for two values exactly when they are equal, so that they can key a `Map`. */
export function valueKey(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isDate(value)) return value.getTime();
  if (isBytes(value)) return toHex(value);
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
}
