import type { ScalarType } from '../values/scalar-type';

/** What a column type holds. `other` is a type such as `inet` or `interval`, whose values have a form of their own. */
export type TypeKind =
  | 'text'
  | 'integer'
  | 'decimal'
  | 'float'
  | 'boolean'
  | 'datetime'
  | 'date'
  | 'time'
  | 'uuid'
  | 'binary'
  | 'json'
  | 'other';

/** A column type, described in the same way for every database. For an array, it describes the elements. */
export interface SqlType {
  /** Equal for two spellings of one type, such as `int4` and `integer`. */
  readonly canonical: string;
  readonly kind: TypeKind;
  readonly isArray?: boolean;
  /** The length that is written in the type. */
  readonly length?: number;
  /** The most bytes that a type with no written length holds, if it has a limit that values may reach. */
  readonly capacity?: number;
  readonly precision?: number;
  readonly scale?: number;
  /** For a time or an instant, how many digits it keeps after the second. */
  readonly fractionDigits?: number;
  readonly range?: IntegerRange;
  /** The labels of an enum. */
  readonly values?: readonly string[];
}

export interface IntegerRange {
  readonly min: bigint;
  readonly max: bigint;
}

export function integerRange(bits: number, isUnsigned = false): IntegerRange {
  const count = 2n ** BigInt(bits);
  return isUnsigned ? { min: 0n, max: count - 1n } : { min: -count / 2n, max: count / 2n - 1n };
}

/** The type that a property for such a column has. */
export function scalarTypeOf({ kind, range }: SqlType): ScalarType {
  if (kind === 'integer') return range && range.max > Number.MAX_SAFE_INTEGER ? 'bigint' : 'int';
  return kind === 'text' || kind === 'other' ? 'string' : kind;
}

/** The numbers in a type's brackets: `[5, 2]` for `numeric(5,2)`. */
export function typeArgumentsOf(type: string): number[] {
  return /\(\s*(\d+(?:\s*,\s*-?\d+)?)\s*\)/.exec(type)?.[1]!.split(',').map(Number) ?? [];
}

export function isInRange(value: string | number | bigint, { min, max }: IntegerRange): boolean {
  const number = typeof value === 'string' ? BigInt(value) : value;
  return number >= min && number <= max;
}
