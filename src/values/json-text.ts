import { isDate, isPlainObject } from '../util/type-guards';

class NotJson extends Error {}

/**
 * A value as JSON text, or `undefined` if JSON would lose part of it. `JSON.stringify` alone turns a `Set` into
 * `{}` and `NaN` into `null`, with no error.
 */
export function toJsonText(value: unknown): string | undefined {
  try {
    return JSON.stringify(value, refuseLoss);
  } catch {
    return undefined;
  }
}

/** `value` is what the member's `toJSON` gave, if it has one. */
function refuseLoss(this: Record<string, unknown>, name: string, value: unknown): unknown {
  if (!isKept(this, name, value)) throw new NotJson();
  return value;
}

function isKept(holder: Record<string, unknown>, name: string, value: unknown): boolean {
  switch (typeof value) {
    case 'number':
      return Number.isFinite(value);
    case 'undefined':
      // A member that is left out reads as undefined again. In an array it would become null.
      return !Array.isArray(holder);
    case 'function':
      // A class's fields may hold its methods.
      return !Array.isArray(holder) && !isPlainObject(holder);
    case 'symbol':
      return false;
    case 'object':
      // An invalid Date gives null.
      return value === null ? !isDate(holder[name]) : !keepsDataOutsideMembers(value);
    default:
      return true;
  }
}

/** A `Set`, a `Map`, a `RegExp`, a typed array and their like. Each has a tag of its own. */
function keepsDataOutsideMembers(value: object): boolean {
  return !Array.isArray(value) && Object.prototype.toString.call(value) !== '[object Object]';
}
