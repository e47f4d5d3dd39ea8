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

/** What a model wants to keep in a column. */
export interface WantedType {
  readonly type: ScalarType;
  /** The type that relata would give the column. */
  readonly sqlType: SqlType;
  readonly precision?: number;
  readonly values?: readonly (string | number)[];
}
