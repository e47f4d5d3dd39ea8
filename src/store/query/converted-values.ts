// A conversion is the user's code, and may throw for a value from a request. That makes the value invalid.
import type { Property } from '../../model';
import { isObject } from '../../util/type-guards';
import { expectedOf, fromDbValue, INVALID, type DbValue } from '../../values/db-value';
import { readStored } from '../../values/stored-values';

export function tryFromDbValue(property: Property, value: DbValue): unknown {
  try {
    return fromDbValue(property, value);
  } catch {
    return INVALID;
  }
}

/** Reads the text that `JSON.stringify` makes of a converted object, such as a `URL`, if its column stores that text too. */
export function readConvertedText(property: Property, text: string): DbValue | undefined {
  const stored = readStored(property, text);
  const member = stored === undefined ? undefined : tryFromDbValue(property, stored);
  if (!isObject(member)) return undefined;
  const { toJSON } = member as { toJSON?: unknown };
  return typeof toJSON === 'function' && toJSON.call(member) === text ? stored : undefined;
}

/** What a property takes, in the words of an error message. */
export function expectedValueOf(property: Property): string {
  return property.conversion ? 'a value that its conversion accepts' : expectedOf(property);
}
