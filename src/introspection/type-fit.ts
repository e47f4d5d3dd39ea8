import type { IntegerRange, SqlType, TypeKind } from '../relational';
import type { ScalarType } from '../values/scalar-type';

/** The kinds of column in which the store can keep every value of a type, given enough room. */
const KINDS_THAT_HOLD: Readonly<Partial<Record<ScalarType, readonly TypeKind[]>>> = {
  string: ['text'],
  int: ['integer', 'decimal', 'float'],
  bigint: ['integer', 'decimal'],
  float: ['float', 'decimal'],
  decimal: ['decimal'],
  boolean: ['boolean', 'integer'],
  datetime: ['datetime'],
  date: ['date', 'datetime'],
  time: ['time'],
  uuid: ['uuid', 'text'],
  binary: ['binary'],
  json: ['json', 'text'],
};

const UUID_LENGTH = 36;

/** For a database that enforces its column types: whether the column takes every value that the model allows. */
export function fitsEnforcedType(wanted: WantedType, column: SqlType): boolean {
  const { type, sqlType, values } = wanted;
  if (Boolean(sqlType.isArray) !== Boolean(column.isArray)) return false;
  const isSameKind = column.kind === sqlType.kind && column.kind !== 'other';
  if (!isSameKind && !KINDS_THAT_HOLD[type]?.includes(column.kind)) return false;
  if (column.values) {
    return (values ?? sqlType.values)?.every((value) => column.values!.includes(String(value))) ?? false;
  }
  switch (column.kind) {
    case 'text':
    case 'binary':
      return longestOf(wanted) <= roomOf(column);
    case 'integer':
      return type === 'boolean' || contains(column.range, rangeOf(wanted));
    case 'decimal':
      return fitsDecimal(wanted, column);
    default:
      return true;
  }
}

function roomOf({ length, capacity }: SqlType): number {
  return length ?? capacity ?? Infinity;
}

function longestOf({ type, sqlType, values = sqlType.values }: WantedType): number {
  if (type === 'uuid') return UUID_LENGTH;
  return values ? Math.max(...values.map((value) => [...String(value)].length)) : roomOf(sqlType);
}

function rangeOf({ sqlType, values }: WantedType): IntegerRange | undefined {
  if (!values?.every(Number.isSafeInteger)) return sqlType.range;
  const numbers = values as readonly number[];
  return { min: BigInt(Math.min(...numbers)), max: BigInt(Math.max(...numbers)) };
}

function contains(outer: IntegerRange | undefined, inner: IntegerRange | undefined): boolean {
  return !outer || (inner !== undefined && outer.min <= inner.min && outer.max >= inner.max);
}

function fitsDecimal(wanted: WantedType, { precision, scale = 0 }: SqlType): boolean {
  if (precision === undefined) return true;
  const { sqlType } = wanted;
  // A float is never exact, so rounding it is accepted.
  if (sqlType.kind === 'float') return scale > 0;
  const range = rangeOf(wanted);
  if (range) return Math.max(String(range.max).length, String(-range.min).length) <= precision - scale;
  const { precision: digits = Infinity, scale: fraction = 0 } = sqlType;
  return fraction <= scale && digits - fraction <= precision - scale;
}

/** What a model wants to keep in a column. */
export interface WantedType {
  readonly type: ScalarType;
  /** The type that relata would give the column. */
  readonly sqlType: SqlType;
  readonly precision?: number;
  readonly values?: readonly (string | number)[];
}
