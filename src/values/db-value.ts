import { isBytes, isDate, isMissing } from '../util/type-guards';
import { arrayText, itemsOfArrayText } from './array-text';
import { toHex } from './bytes';
import { formatDecimal, parseDecimal, shortestDecimal } from './decimal';
import { toJsonText } from './json-text';
import type { ScalarType, ValueConversion } from './scalar-type';
import { isTimeOfDay, shortestTime } from './time-of-day';

/**
 * A property's value in the form that relata compares, keeps in snapshots and hands to a dialect. Its conversion
 * has been applied, and the user's later edits cannot change it. A `datetime` is a number of milliseconds since
 * 1970, and a `json` value is its text. An array is JSON text too.
 */
export type PlainValue = string | number | bigint | boolean | Uint8Array | null;

/**
 * A loaded value that the database holds more exactly than JavaScript can, or spells in its own way. A timestamp
 * with microseconds is one. Such a key or concurrency token is matched by the database's own value.
 */
export interface ExactValue {
  readonly kind: 'exact';
  /** What the object gets. */
  readonly plain: NonNullable<PlainValue>;
  /** What the database holds, in a form that can be sent back as a parameter. */
  readonly stored: string | number | bigint;
  /** Stands for the value in a key. It differs from the key of `plain` only if `plain` has lost something. */
  readonly key: unknown;
}

export type DbValue = PlainValue | ExactValue;

export function isExact(value: unknown): value is ExactValue {
  return typeof value === 'object' && value !== null && (value as ExactValue).kind === 'exact';
}

export function plainValueOf(value: DbValue): PlainValue {
  return typeof value === 'object' && isExact(value) ? value.plain : value;
}

/** Stands for a value that is not of its property's type. */
export const INVALID = Symbol('invalid');

/** The settings of a property that decide the form of its values. */
export interface ValueType {
  readonly type: ScalarType;
  readonly isArray?: boolean;
  readonly conversion?: ValueConversion | undefined;
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const DATE = /^\d{4}-\d{2}-\d{2}$/;

const FIRST_INSTANT = Date.parse('0001-01-01T00:00:00.000Z');
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');

/** What each type takes, in the words of an error message. */
const EXPECTED: Readonly<Record<ScalarType, string>> = {
  string: 'a string',
  int: 'a whole number',
  bigint: 'a bigint of at most 64 bits',
  float: 'a finite number',
  decimal: "a string of digits, such as '9.99'",
  boolean: 'true or false',
  datetime: 'a valid Date, in the years 1 to 9999',
  date: "a date, such as '2030-01-31'",
  time: "a time of day, such as '13:45:00'",
  uuid: 'a UUID',
  binary: 'a Uint8Array',
  json: 'a value that JSON can hold, with no Set, Map, bigint, NaN, function or cycle in it',
  unknown: 'any value',
};

/** What a property takes, in the words of an error message. */
export function expectedOf({ type, isArray }: ValueType): string {
  return isArray ? `an array in which each item is ${EXPECTED[type]}` : EXPECTED[type];
}

/** The type of a property's `DbValue`. */
export function storedTypeOf({ type, isArray }: ValueType): ScalarType {
  return isArray ? 'json' : type;
}

export function toDbValue(property: ValueType, value: unknown): PlainValue | typeof INVALID {
  // A shortcut for most values of most rows.
  const { type } = property;
  const isUsual =
    type === 'string' ? typeof value === 'string' : type === 'int' && Number.isSafeInteger(value);
  if (isUsual && !property.conversion && !property.isArray) return value as PlainValue;
  const stored = property.conversion && !isMissing(value) ? property.conversion.toDatabase(value) : value;
  // A conversion that has no answer for a value must not store null in its place.
  if (stored === undefined && value !== undefined) return INVALID;
  return isMissing(stored) ? null : (convertedToDbValue(property, stored) ?? INVALID);
}

/** The same as `toDbValue`, but a conversion that throws gives `INVALID`. */
export function tryToDbValue(property: ValueType, value: unknown): PlainValue | typeof INVALID {
  try {
    return toDbValue(property, value);
  } catch {
    return INVALID;
  }
}

/** The same as `toDbValue`, for a value that is converted already. */
export function convertedToDbValue(property: ValueType, value: unknown): PlainValue | undefined {
  return property.isArray ? arrayToDbValue(property, value) : scalarToDbValue(property, value);
}

function arrayToDbValue(property: ValueType, value: unknown): string | undefined {
  if (!Array.isArray(value)) return undefined;
  const items = Array.from(value, (item) => (item === null ? null : scalarToDbValue(property, item)));
  return items.includes(undefined) ? undefined : arrayText(property.type, items as PlainValue[]);
}

function scalarToDbValue(property: ValueType, value: unknown): PlainValue | undefined {
  switch (property.type) {
    case 'string':
      return typeof value === 'string' ? value : undefined;
    case 'int':
      return Number.isSafeInteger(value) ? (value as number) : undefined;
    case 'bigint':
      return bigintValue(value);
    case 'float':
      return Number.isFinite(value) ? (value as number) : undefined;
    case 'decimal':
      return decimalValue(property, value);
    case 'boolean':
      return typeof value === 'boolean' ? value : undefined;
    case 'datetime':
      return isDate(value) && isInFourDigitYears(value.getTime()) ? value.getTime() : undefined;
    case 'date':
      return typeof value === 'string' && isCalendarDate(value) ? value : undefined;
    case 'time':
      return typeof value === 'string' && isTimeOfDay(value) ? value : undefined;
    case 'uuid':
      return typeof value === 'string' && UUID.test(value) ? value : undefined;
    case 'binary':
      return isBytes(value) ? Uint8Array.from(value) : undefined;
    case 'json':
      return toJsonText(value);
    case 'unknown':
      return value as PlainValue;
  }
}

export function fromDbValue({ type, isArray, conversion }: ValueType, dbValue: DbValue): unknown {
  const value = plainValueOf(dbValue);
  if (value === null) return null;
  const stored = isArray
    ? itemsOfArrayText(type, value as string).map((item) => scalarFromDbValue(type, item))
    : scalarFromDbValue(type, value);
  return conversion ? conversion.fromDatabase(stored) : stored;
}

function scalarFromDbValue(type: ScalarType, value: PlainValue): unknown {
  if (value === null) return null;
  if (type === 'datetime') return new Date(value as number);
  if (type === 'json') return JSON.parse(value as string);
  return type === 'binary' ? copyBytes(value as Uint8Array) : value;
}

/** The values that a property's length, precision and allowed values apply to: an array's items, or the value itself. */
export function scalarsOf(
  { type, isArray }: ValueType,
  value: NonNullable<PlainValue>,
): NonNullable<PlainValue>[] {
  return isArray ? itemsOfArrayText(type, value as string).filter((item) => item !== null) : [value];
}

export function sameDbValue(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' && typeof b !== 'object') return false;
  if (isExact(a) && isExact(b)) return a.stored === b.stored;
  if (isExact(a) || isExact(b)) return sameDbValue(plainValueOf(a as DbValue), plainValueOf(b as DbValue));
  return isBytes(a) && isBytes(b) && a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** A primitive that stands for a key's values. Two keys have the same primitive exactly when they are equal. */
export function keyOfDbValues(properties: readonly ValueType[], values: readonly DbValue[]): unknown {
  if (values.length === 1) return keyOfDbValue(properties[0]!.type, values[0]!);
  return JSON.stringify(
    values.map((value, position) => String(keyOfDbValue(properties[position]!.type, value))),
  );
}

export function keyOfDbValue(type: ScalarType, value: DbValue): unknown {
  if (value === null) return null;
  if (isExact(value)) return value.key;
  if (type === 'uuid') return (value as string).toLowerCase();
  if (type === 'decimal') return shortestDecimal(value as string);
  if (type === 'time') return shortestTime(value as string);
  return type === 'binary' ? toHex(value as Uint8Array) : value;
}

export function isCalendarDate(text: string): boolean {
  return DATE.test(text) && (new Date(text).toJSON() as string | null)?.startsWith(text) === true;
}

/** Outside the years 1 to 9999, a `Date` prints as text that no database reads back. */
function isInFourDigitYears(milliseconds: number): boolean {
  return milliseconds >= FIRST_INSTANT && milliseconds <= LAST_INSTANT;
}

function bigintValue(value: unknown): bigint | undefined {
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  return typeof value === 'bigint' && BigInt.asIntN(64, value) === value ? value : undefined;
}

function decimalValue({ precision, scale }: ValueType, value: unknown): string | undefined {
  const digits =
    typeof value === 'string' || typeof value === 'number' ? parseDecimal(String(value)) : undefined;
  return digits && formatDecimal(digits, precision === undefined ? undefined : (scale ?? 0));
}

/** Gives a `Buffer` where the platform has one, because a `Buffer` is a `Uint8Array` too. */
function copyBytes(bytes: Uint8Array): Uint8Array {
  return typeof Buffer === 'undefined' ? Uint8Array.from(bytes) : Buffer.from(bytes);
}
