import type { DatabaseColumn } from '../../../relational';
import {
  comparisonsOf,
  spellsTrue,
  sql,
  unchanged,
  type Binding,
  type Comparison,
  type Expression,
  type ValueCodec,
  type ValueMapping,
} from '../../../sql';
import { isExact, type PlainValue } from '../../../values/db-value';
import {
  EXACT_DIGITS,
  identifiesRows,
  mayBeRounded,
  otherSpellingOf,
  readerOf,
  significantDigitsOf,
} from '../../../values/exact-values';
import type { ScalarType } from '../../../values/scalar-type';
import { isNumberText } from '../../../values/stored-values';
import { toStored } from '../schema/dialect';
import { affinityOf, parseType, type Affinity } from '../schema/types';
import { BY_DIGITS, BY_MAGNITUDE } from './decimals';
import { instantAsText, millisecondsOf } from './instants';
import { NUMBER_IN_TEXT, numberOrTextComparison } from './numbers';
import { TIME_COMPARISONS } from './times';
import { bytesAsText, UNTYPED_COMPARISONS } from './untyped';

export function sqliteCodecOf<Mapping extends ValueMapping>(
  mapping: Mapping,
  live: DatabaseColumn | undefined,
): ValueCodec<Mapping> {
  const { storedType: type } = mapping;
  const affinity = live && affinityOf(parseType(live.storeType));
  const needsAllDigits = type === 'bigint' || type === 'decimal' || type === 'string';
  return {
    mapping,
    live: live ?? mapping,
    select: needsAllDigits && affinity !== 'text' ? bigIntegerAsText : unchanged,
    read: readerFor(mapping),
    mayBeAlteredByDriver: (raw) => needsAllDigits && Number.isInteger(raw) && mayBeRounded(raw),
    write: writeBindingOf(type, affinity),
    riskOfWriting: affinity && riskOfWritingTo(type, affinity),
    comparisons: comparisonsFor(mapping, affinity),
    // The catalog does not tell a column's collation.
    comparesTextLoosely: type === 'string',
  };
}

/** Drivers round an integer past 2^53, unless they were set up to return bigints. */
function bigIntegerAsText(column: Expression): Expression {
  const isBig = sql`typeof(${column}) = 'integer' AND ${column} NOT BETWEEN -9007199254740991 AND 9007199254740991`;
  return sql`CASE WHEN ${isBig} THEN CAST(${column} AS TEXT) ELSE ${column} END`;
}

/** The types that tools store in several ways. */
const FREELY_SPELT = new Set<ScalarType>(['datetime', 'date', 'time', 'boolean', 'json']);

function fromDriverOf({ storedType: type, property }: ValueMapping): (raw: unknown) => unknown {
  if (type === 'datetime' || type === 'date') return instantAsText;
  // A key that is stored as bytes could not be found again by its text.
  return type === 'string' && property.columnType === '' && !identifiesRows(property)
    ? bytesAsText
    : unchanged;
}

function readerFor(mapping: ValueMapping): ValueCodec['read'] {
  const { storedType: type, property } = mapping;
  const read = readerOf(property, fromDriverOf(mapping), (value, plain) => {
    if (type === 'binary') return undefined;
    if (type === 'bigint') return otherSpellingOf(value, plain);
    const isNumberAsNumber = typeof plain === 'number' && typeof value === 'bigint';
    const isStoredAsItsType = !FREELY_SPELT.has(type) && (typeof value === typeof plain || isNumberAsNumber);
    return isStoredAsItsType ? undefined : (value as string | number | bigint);
  });
  return (raw) => {
    const value = read(raw);
    // An instant that is stored as a number was read as text.
    return isExact(value) ? { ...value, stored: raw as string | number | bigint } : value;
  };
}

export function isInteger(type: ScalarType): boolean {
  return type === 'int' || type === 'bigint' || type === 'boolean';
}

/** sql.js binds a bigint as text. The `+` keeps the cast from changing how the other side is compared. */
export function asInteger(value: Expression): Expression {
  return sql`+CAST(${value} AS INTEGER)`;
}

/** node:sqlite binds an empty array of bytes as null. */
const BYTES: Binding = {
  encode: (bytes) => ((bytes as Uint8Array).length === 0 ? '' : bytes),
  wrap: (bytes) => sql`CAST(${bytes} AS BLOB)`,
};

function writeBindingOf(type: ScalarType, affinity: Affinity | undefined): Binding {
  if (type === 'binary') return BYTES;
  // SQLite would print only 15 digits.
  if (type === 'float' && affinity === 'text') return { encode: String };
  const encode = type === 'string' ? unchanged : (value: PlainValue): unknown => toStored(type, value);
  return { encode, wrap: isInteger(type) && affinity === 'none' ? asInteger : undefined };
}

/** A numeric column turns text that looks like a number into one, so `'007'` becomes 7. */
function riskOfWritingTo(type: ScalarType, affinity: Affinity): ValueCodec['riskOfWriting'] {
  if (affinity === 'text' || affinity === 'none') return undefined;
  if (type === 'decimal') {
    return (value) => (significantDigitsOf(String(value)) > EXACT_DIGITS ? 'damaged' : undefined);
  }
  if (type === 'bigint') return affinity === 'real' ? () => 'damaged' : undefined;
  if (type !== 'string' && type !== 'json') return undefined;
  return (value) => (value !== null && isNumberText(String(value).trim()) ? 'damaged' : undefined);
}

function comparisonsFor(
  { storedType: type, precision, property }: ValueMapping,
  affinity: Affinity | undefined,
): ValueCodec['comparisons'] {
  const exact: Comparison = { encode: (value) => toStored(type, value) };
  const normalized = (comparison: Comparison): ValueCodec['comparisons'] =>
    comparisonsOf({ ...comparison, usesPlainValue: true }, { exact });
  switch (type) {
    case 'datetime':
      return normalized({ normalize: millisecondsOf, encode: unchanged });
    case 'date':
      return normalized({ normalize: millisecondsOf, encode: (value) => Date.parse(value as string) });
    case 'time':
      return TIME_COMPARISONS;
    case 'json':
      return normalized({ normalize: (column) => sql`json(${column})`, encode: unchanged });
    case 'boolean':
      return normalized({ normalize: spellsTrue, encode: Number });
    case 'decimal':
      return normalized((precision ?? Infinity) <= EXACT_DIGITS ? BY_MAGNITUDE : BY_DIGITS);
    case 'binary':
      return comparisonsOf(BYTES);
    case 'string':
      return comparisonsOf(exact, {
        ...(property.columnType === '' && UNTYPED_COMPARISONS),
        token: { ...exact, normalize: (column) => sql`${column} COLLATE BINARY` },
      });
    case 'int':
    case 'bigint':
    case 'float': {
      const native = isInteger(type) ? { ...exact, wrap: asInteger } : exact;
      if (affinity === 'text') return normalized(NUMBER_IN_TEXT);
      return comparisonsOf(affinity === 'none' ? numberOrTextComparison(native) : native, { exact });
    }
    default:
      return comparisonsOf(exact);
  }
}
