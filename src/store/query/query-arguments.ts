import { memberText, type EntityType, type Property } from '../../model';
import { didYouMean } from '../../util/nearest-name';
import { qualified, quoted, shown } from '../../util/text';
import { isMissing, isPlainObject } from '../../util/type-guards';
import { INVALID, tryToDbValue, type DbValue } from '../../values/db-value';
import { isNumberText, readStored } from '../../values/stored-values';
import { invalidQuery } from '../errors';
import { expectedValueOf, readConvertedText } from './converted-values';

// Options may come straight from a request's JSON, so nothing here trusts the compiler to have checked them.

export function checkOptionNames(call: string, options: unknown, names: readonly string[]): void {
  for (const [name] of entriesOf(`The options of ${call}`, options)) {
    if (names.includes(name)) continue;
    throw invalidQuery(
      `${call} has no option called ${shown(name)}.${didYouMean(name, names)} It takes ${quoted(names)}.`,
    );
  }
}

/** An array, a Map or a promise is not a record. It would look like an empty filter, which matches every row. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

export function entriesOf(subject: string, value: unknown): [string, unknown][] {
  if (isRecord(value)) return Object.entries(value);
  throw invalidQuery(`${subject} must be an object of names and values, not ${shown(value)}.`);
}

/** True or false, or their text from a URL. The result is `undefined` for any other value. */
export function flagValue(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  return value === 'true' || value === 'false' ? value === 'true' : undefined;
}

export function argumentValue(property: Property, value: unknown): DbValue {
  if (value === undefined) {
    throw invalidQuery(
      `The value for ${memberText(property)} is undefined. Pass null to test for null, or leave it out.`,
    );
  }
  const converted = tryToDbValue(property, value);
  if (converted !== INVALID) return converted;
  const readText = property.conversion ? readConvertedText : readStored;
  const fromText = typeof value === 'string' ? readText(property, value) : undefined;
  if (fromText !== undefined) return fromText;
  throw invalidQuery(
    `The value for ${memberText(property)} must be ${expectedValueOf(property)}, not ${shown(value)}.`,
  );
}

export function keyValues(type: EntityType, key: unknown): DbValue[] {
  const parts: unknown[] = Array.isArray(key) ? key : [key];
  const { primaryKey } = type;
  const name = qualified(type, primaryKey);
  if (parts.length !== primaryKey.length) {
    const expected = primaryKey.length === 1 ? 'one value' : `an array of ${primaryKey.length} values`;
    throw invalidQuery(`The key ${name} takes ${expected}, but got ${parts.length}.`);
  }
  return primaryKey.map((property, position) => {
    const part = parts[position];
    if (isMissing(part) || isPlainObject(part) || Array.isArray(part)) {
      throw invalidQuery(
        `The key ${name} cannot be ${shown(part)}. Pass its value; to filter, call findMany().`,
      );
    }
    return argumentValue(property, part);
  });
}

export function checkCount(option: string, value: unknown): number | undefined {
  if (value === undefined) return undefined;
  const count = typeof value === 'string' && isNumberText(value) ? Number(value) : value;
  if (Number.isSafeInteger(count) && (count as number) >= 0) return count as number;
  throw invalidQuery(`${option} must be a whole number from 0 up, not ${shown(value)}.`);
}

export function refuseKeyless(type: EntityType, what: string, fix: string): void {
  if (type.isKeyless) throw invalidQuery(`${what} needs a key, and ${type.name} has none. ${fix}.`);
}
