import { shortestDecimal } from '../../../common/decimal';
import type { ScalarType } from '../../../common/scalar-type';
import type { PlainValue } from '../../../model/db-value';
import type { ColumnMapping } from '../../schema/mappings';
import type { ColumnCodec, Comparison, ComparisonPurpose } from '../../statements/column-codec';
import { raw, sql, unchanged } from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import { readStored } from '../../statements/stored-values';

export function sqliteCodecOf(mapping: ColumnMapping): ColumnCodec {
  const { type, property } = mapping;
  const write = { encode: (value: PlainValue) => toStored(type, value) };
  const isInstant = type === 'datetime' || type === 'date';
  return {
    mapping,
    write,
    select: type === 'bigint' || type === 'decimal' ? integerAsText : unchanged,
    read: (value) => readStored(property, isInstant ? instantAsText(value) : value),
    comparison: (purpose) => comparisonOf(type, purpose) ?? write,
  };
}

export function toStored(type: ScalarType, value: PlainValue): string | number | bigint | Uint8Array | null {
  if (value === null) return null;
  if (typeof value === 'boolean') return value ? 1n : 0n;
  // better-sqlite3 binds every number as a REAL, which a column with no numeric affinity would keep.
  if (type === 'int') return BigInt(value as number);
  return type === 'datetime' ? new Date(value as number).toISOString() : value;
}

/** Drivers round an integer past 2^53, unless they were set up to return bigints. */
function integerAsText(column: Expression): Expression {
  return sql`CASE typeof(${column}) WHEN 'integer' THEN CAST(${column} AS TEXT) ELSE ${column} END`;
}

// Other tools store an instant as a number. Its size tells the unit, but for a range that could be either
// seconds after the year 2286 or milliseconds before 1973.
const JULIAN_DAYS = { first: 1_721_059.5, last: 5_373_484.5, of1970: 2_440_587.5 };
const MOST_SECONDS = 1e10;
const FEWEST_MILLISECONDS = 1e11;
const DAY = 86_400_000;

function instantFromNumber(value: number): Date | undefined {
  if (value >= JULIAN_DAYS.first && value <= JULIAN_DAYS.last) {
    return new Date(Math.round((value - JULIAN_DAYS.of1970) * DAY));
  }
  if (Math.abs(value) < MOST_SECONDS) return new Date(Math.round(value * 1000));
  return Math.abs(value) >= FEWEST_MILLISECONDS ? new Date(value) : undefined;
}

function instantAsText(value: unknown): unknown {
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  return (isNumber && instantFromNumber(Number(value))?.toJSON()) || value;
}

function millisecondsOf(column: Expression): Expression {
  const isJulian = sql`typeof(${column}) = 'text' OR ${column} BETWEEN ${raw(`${JULIAN_DAYS.first} AND ${JULIAN_DAYS.last}`)}`;
  const fromJulian = sql`round((julianday(${column}) - ${raw(`${JULIAN_DAYS.of1970}) * ${DAY}`)})`;
  return sql`(CASE WHEN ${isJulian} THEN ${fromJulian} WHEN abs(${column}) < ${raw(String(MOST_SECONDS))} THEN round(${column} * 1000) ELSE ${column} END)`;
}

const COMPARISONS: Partial<Record<ScalarType, Comparison>> = {
  datetime: { normalize: millisecondsOf, encode: unchanged },
  date: { normalize: millisecondsOf, encode: (value) => Date.parse(value as string) },
  json: { normalize: (column) => sql`json(${column})`, encode: unchanged },
  boolean: {
    normalize: (column) => sql`(lower(${column}) IN ('1', '1.0', '-1', 't', 'true', 'y', 'yes'))`,
    encode: (value) => toStored('boolean', value),
  },
  decimal: {
    normalize: (column) =>
      sql`(CASE WHEN instr(${column}, '.') THEN rtrim(rtrim(${column}, '0'), '.') ELSE CAST(${column} AS TEXT) END)`,
    encode: (value) => shortestDecimal(value as string),
  },
};

const BY_MAGNITUDE: Comparison = { normalize: (column) => sql`CAST(${column} AS REAL)`, encode: Number };

function comparisonOf(type: ScalarType, purpose: ComparisonPurpose): Comparison | undefined {
  return type === 'decimal' && purpose === 'order' ? BY_MAGNITUDE : COMPARISONS[type];
}
