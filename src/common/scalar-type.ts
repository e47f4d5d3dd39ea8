/**
 * The type of a property. In memory a `decimal` is a string of digits, a `datetime` is a `Date`, a `date`
 * is a `YYYY-MM-DD` string and a `binary` is a `Uint8Array`.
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
  | 'uuid'
  | 'binary'
  | 'json'
  | 'unknown';

/** What JavaScript calls a value that more than one scalar type can stand for. */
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
 * Who supplies a value that a new object leaves out: the database's counter (`increment`), the
 * database's default (`default`), or the store, with a random UUID (`uuid`) or the next number within the
 * owner (`ordinal`).
 */
export type ValueGeneration = 'increment' | 'default' | 'uuid' | 'ordinal';
