/**
 * The type of a property. In memory a `decimal` is a string of digits, a `datetime` is a `Date`, a `date`
 * is a `YYYY-MM-DD` string, a `time` is an `HH:MM:SS` string and a `binary` is a `Uint8Array`.
 */
export type ScalarType =
  | 'string'
  | 'int'
  | 'bigint'
  | 'float'
  | 'decimal'
  | 'boolean'
  | 'datetime'
  | 'date'
  | 'time'
  | 'uuid'
  | 'binary'
  | 'json'
  | 'unknown';

/**
 * Groups the scalar types that are the same in JavaScript: `int` and `float` are both numbers, and `string`,
 * `uuid`, `decimal`, `date` and `time` are all text.
 */
export type TypeFamily = 'number' | 'text';

export const SCALAR_FAMILIES: Readonly<Record<ScalarType, TypeFamily | undefined>> = {
  string: 'text',
  int: 'number',
  bigint: undefined,
  float: 'number',
  decimal: 'text',
  boolean: undefined,
  datetime: undefined,
  date: 'text',
  time: 'text',
  uuid: 'text',
  binary: undefined,
  json: undefined,
  unknown: undefined,
};

/**
 * Translates between a property's value in memory and the value that is stored. Neither function is
 * called with `null` or `undefined`.
 */
export interface ValueConversion<Value = unknown, Stored = unknown> {
  /** The scalar type of the stored value. */
  readonly type: ScalarType;
  toDatabase(value: Value): Stored;
  fromDatabase(stored: Stored): Value;
}

/**
 * How a property gets a value when a new object has none. `increment`: the database's counter. `default`: the
 * column's default. `uuid`: the store makes a random UUID. `ordinal`: the store takes the next number within
 * the owner.
 */
export type ValueGeneration = 'increment' | 'default' | 'uuid' | 'ordinal';

/** The values that a property may have: all strings, or all numbers. */
export type AllowedValues = readonly (string | number)[];

export function typeOfValues(values: AllowedValues): ScalarType {
  if (typeof values[0] === 'string') return 'string';
  return values.every(Number.isSafeInteger) ? 'int' : 'float';
}
