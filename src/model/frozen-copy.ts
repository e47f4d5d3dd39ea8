import { NONE } from '../util/collections';
import { isBytes, isDate, isObject, isPlainObject } from '../util/type-guards';

/**
 * A deep copy of plain data, frozen as far as JavaScript allows, so that later edits to the original have no
 * effect. Instances of classes are not copied.
 */
export function frozenCopy<T>(value: T, ancestors: readonly unknown[] = NONE): T {
  return isObject(value) && !ancestors.includes(value) ? frozenObjectCopy(value, ancestors) : value;
}

function frozenObjectCopy<T extends object>(value: T, ancestors: readonly unknown[]): T {
  if (isDate(value)) return Object.freeze(new Date(value.getTime())) as unknown as T;
  if (isBytes(value)) return Uint8Array.from(value) as unknown as T;
  const copyPart = (part: unknown): unknown => frozenCopy(part, [...ancestors, value]);
  if (Array.isArray(value)) return Object.freeze(value.map(copyPart)) as T;
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([name, part]) => [name, copyPart(part)]);
  return Object.freeze(Object.fromEntries(entries)) as T;
}
