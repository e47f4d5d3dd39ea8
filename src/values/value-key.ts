import { isBytes, isDate, isObject } from '../util/type-guards';
import { toHex } from './bytes';

/**
 * Returns a primitive that can be used as a `Map` key: two values give the same primitive exactly when they
 * are equal.
 */
export function valueKey(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isDate(value)) return value.getTime();
  if (isBytes(value)) return toHex(value);
  return JSON.stringify(value, (_, part: unknown) => (typeof part === 'bigint' ? String(part) : part));
}
