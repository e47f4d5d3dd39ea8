import type { DatabaseColumn } from '../../../relational';
import {
  bound,
  comparisonsOf,
  microsecondComparisons,
  raw,
  spellsTrue,
  sql,
  timeInMicroseconds,
  unchanged,
  type Binding,
  type Comparison,
  type Expression,
  type ValueCodec,
  type ValueMapping,
} from '../../../sql';
import { isBytes, isDate } from '../../../util/type-guards';
import type { PlainValue } from '../../../values/db-value';
import { shortestDecimal } from '../../../values/decimal';
import {
  EXACT_DIGITS,
  isDoubtfulJson,
  mayBeRounded,
  otherSpellingOf,
  readerOf,
} from '../../../values/exact-values';
import type { ScalarType } from '../../../values/scalar-type';
import { isNumberText } from '../../../values/stored-values';
import { isTimeOfDay, shortestTime } from '../../../values/time-of-day';
import { isExactNumber, isText, parseType, WIDEST_DECIMAL, type MysqlType } from '../schema/types';
import { characterSetComparisons } from './character-sets';
import { exactJsonBinding } from './json';
import { adjustmentOf, riskOfWritingTo, writeBindingOf } from './writing';

export function mysqlCodecOf<Mapping extends ValueMapping>(
  mapping: Mapping,
  live: DatabaseColumn = mapping,
  misreadsEscapes = false,
): ValueCodec<Mapping> {
  const { storedType: type, property } = mapping;
  const column = { ...parseType(live.storeType), mayBeJson: mayBeJson(live) };
  const usual = writeBindingOf(type, column, misreadsEscapes);
  const write =
    column.family === 'json' && (type === 'json' || type === 'string') ? exactJsonBinding(usual) : usual;
  return {
    mapping,
    live,
    needsUtc: column.family === 'timestamp',
    select: (expression) => select(type, column, expression),
    read: readerOf(
      property,
      (value) => fromDriver(mapping, value),
      (value, plain) => {
        if (type === 'datetime') {
          return hasMicroseconds(column) || isText(column) ? mysqlText(value) : undefined;
        }
        if (type === 'json') return value as string;
        return type === 'boolean' && value === -1 ? value : otherSpellingOf(value, plain);
      },
    ),
    mayBeAlteredByDriver: (value) => mayBeAlteredByDriver(type, column, value),
    write,
    adjust: adjustmentOf(type, column),
    riskOfWriting: riskOfWritingTo(type, column, live),
    comparisons: comparisonsFor(type, column, live, type === 'json' ? write : usual),
    comparesTextLoosely: type === 'string',
  };
}

/** Whether a driver may parse the column as JSON. To the catalog, MariaDB's `json` is text with a binary collation. */
function mayBeJson({ storeType, collation }: DatabaseColumn): boolean {
  return storeType === 'json' || (storeType === 'longtext' && collation === 'utf8mb4_bin');
}

type ColumnType = MysqlType & { readonly mayBeJson: boolean };

function hasMicroseconds({ kind, fractionDigits }: MysqlType): boolean {
  return kind === 'datetime' && fractionDigits! > 3;
}

/** A value that a driver's `Date` gave is not the database's own. */
function mysqlText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

const SELECTED_AS_TEXT = new Set<ScalarType>(['bigint', 'decimal', 'datetime', 'date', 'time', 'json']);

function select(type: ScalarType, column: ColumnType, expression: Expression): Expression {
  if (column.family === 'geometry') return asBytes(expression);
  if (type === 'binary') return expression;
  const value = column.family === 'bit' ? sql`(${expression} + 0)` : expression;
  // Text in a binary column may not be valid, so it is left to be refused.
  const isBytesColumn = column.family === 'bytes' || column.family === 'paddedBytes';
  const isPlainText = isText(column) && !column.mayBeJson;
  const needsText = SELECTED_AS_TEXT.has(type) || (type === 'string' && !isPlainText && !isBytesColumn);
  return needsText ? sql`CAST(${value} AS CHAR)` : value;
}

/** mysql2 would parse a geometry into points, and drop its reference system. */
function asBytes(geometry: Expression): Expression {
  return sql`CAST(${geometry} AS BINARY)`;
}

function fromDriver({ storedType: type, property }: ValueMapping, value: unknown): unknown {
  if (type === 'decimal' && property.precision === undefined && typeof value === 'string') {
    return shortestDecimal(value);
  }
  if (type === 'time' && typeof value === 'string' && isTimeOfDay(value)) return shortestTime(value);
  if (type === 'boolean' && isBytes(value) && value.length === 1) return value[0];
  if (!isDate(value)) return value;
  // mysql2 made this Date in a time zone that relata cannot see. It is trusted only if the process is in UTC.
  if (value.getTimezoneOffset() !== 0) return undefined;
  return type === 'date' ? value.toJSON() : value;
}

function mayBeAlteredByDriver(type: ScalarType, column: ColumnType, value: unknown): boolean {
  // mysql2 reads a date in the zone of its own option, and makes a real day of '0000-00-00'.
  if (isDate(value) || column.family === 'timestamp') return true;
  if (type === 'json') return isDoubtfulJson(value);
  if (type === 'string' && column.mayBeJson) return true;
  if (column.family === 'geometry') return !isBytes(value);
  if (column.family === 'bit') return type !== 'boolean';
  if (type !== 'decimal' && type !== 'string' && type !== 'bigint') return false;
  if (typeof value !== 'number') return typeof value === 'object';
  return column.family === 'decimal'
    ? type === 'string' || column.precision! > EXACT_DIGITS
    : mayBeRounded(value);
}

const NO_TIME_OF_DAY = '-838:00:00';

function comparisonsFor(
  type: ScalarType,
  column: MysqlType,
  live: DatabaseColumn,
  write: Binding,
): ValueCodec['comparisons'] {
  const byBytes: Comparison = { ...write, normalize: bytesOf, wrap: bytesOf };
  switch (type) {
    case 'string':
      if (isExactNumber(column) || column.family === 'bit' || column.family === 'year') {
        return exactNumberComparisons(column);
      }
      if (column.family === 'json') return comparisonsOf(byBytes);
      return comparisonsOf(write, {
        ...characterSetComparisons(live, write),
        ...(isText(column) && { token: byBytes }),
      });
    case 'time': {
      const asTime = { ...write, wrap: toTime, normalize: column.family === 'time' ? undefined : toTime };
      // On MySQL 8.4, a null in a list of times keeps the other times from matching.
      const encode = (time: PlainValue): string => timeInMicroseconds(time) ?? NO_TIME_OF_DAY;
      return comparisonsOf(asTime, { filter: { ...asTime, encode } });
    }
    case 'binary':
      return comparisonsOf(column.family === 'geometry' ? { ...write, normalize: asBytes } : write);
    case 'bigint':
      if (isText(column)) return numberInTextComparisons(column, write);
      return comparisonsOf(
        { encode: String, wrap: (value) => sql`CAST(${value} AS SIGNED)` },
        { exact: write },
      );
    case 'decimal':
      if (isText(column)) return numberInTextComparisons(column, write);
      return column.family === 'float' ? comparisonsOf(BY_PRINTED_DIGITS) : exactNumberComparisons(column);
    case 'int':
    case 'float':
      if (column.family === 'float' || isText(column)) {
        return comparisonsOf(BY_PRINTED_DIGITS, { exact: write });
      }
      return comparisonsOf(
        write,
        column.family === 'decimal' ? { key: asDecimal(column), exact: asDecimal(column) } : {},
      );
    case 'boolean':
      return booleanComparisons(column, write);
    case 'datetime':
      if (isText(column)) {
        return comparisonsOf({ ...write, normalize: textAsInstant, usesPlainValue: true }, { exact: write });
      }
      return comparisonsOf(
        write,
        hasMicroseconds(column) ? microsecondComparisons(write, toMillisecond) : {},
      );
    case 'json':
      return comparisonsOf(
        { ...write, normalize: printedJson, wrap: (value) => printedJson(write.wrap?.(value) ?? value) },
        { exact: byBytes },
      );
    default:
      return comparisonsOf(write);
  }
}

/** In a list of rows, MySQL refuses to compare an unsigned column with a decimal of 2^63 or more. */
function exactNumberComparisons(column: MysqlType): ValueCodec['comparisons'] {
  if (column.family !== 'integer' || !column.isUnsigned) return comparisonsOf(asDecimal(column));
  const asUnsigned: Comparison = {
    encode(value) {
      const digits = shortestDecimal(String(value));
      return /^\d+$/.test(digits) && BigInt(digits) < 2n ** 64n ? digits : null;
    },
    wrap: (value) => sql`CAST(${value} AS UNSIGNED)`,
  };
  return comparisonsOf(asUnsigned, { order: asDecimal(column) });
}

/** The server would sort such a column as text, and would round both sides of a comparison to doubles. */
function numberInTextComparisons(column: MysqlType, write: Binding): ValueCodec['comparisons'] {
  const asNumber = asDecimal(column);
  return comparisonsOf({ ...asNumber, normalize: asNumber.wrap }, { exact: write });
}

/** Big numbers go as text and are cast, because comparing a number with text would round both to doubles. */
function asDecimal({ family, precision, scale = 0 }: MysqlType): Comparison {
  const wholeDigits = family === 'decimal' ? precision! - scale : 0;
  const digitsAfterPoint = Math.max(
    scale,
    Math.min(WIDEST_DECIMAL.scale, WIDEST_DECIMAL.precision - wholeDigits),
  );
  return {
    // MySQL would take text that is no number for 0. Null matches nothing.
    encode: (value) => (isNumberText(String(value)) ? String(value) : null),
    wrap: (value) => sql`CAST(${value} AS ${raw(`DECIMAL(65, ${digitsAfterPoint})`)})`,
  };
}

/** A FLOAT column loads as 0.1, but compares as 0.100000001. An enum would compare as the position of its label. */
const BY_PRINTED_DIGITS: Comparison = {
  encode: Number,
  normalize: (column) => sql`(CAST(${column} AS CHAR) + 0)`,
};

function booleanComparisons(column: MysqlType, write: Binding): ValueCodec['comparisons'] {
  const truth: Comparison = { encode: unchanged, usesPlainValue: true };
  if (isText(column)) return comparisonsOf({ ...truth, normalize: spellsTrue }, { exact: write });
  const isNotZero = (value: Expression): Expression => sql`(${value} <> 0)`;
  // Some tools store true as -1. An index still serves this test.
  const matches = (value: Expression, position: number): Expression =>
    sql`${value} IN (${bound(truth, position)}, -${bound(truth, position)})`;
  const filter = { ...truth, normalize: isNotZero, matches };
  return comparisonsOf(write, column.kind === 'boolean' ? { filter } : { filter, order: filter });
}

function bytesOf(text: Expression): Expression {
  return sql`CAST(CONVERT(${text} USING utf8mb4) AS BINARY)`;
}

/**
 * Both sides are parsed and printed again. MySQL 8 would take a plain parameter for a JSON string, and MariaDB has
 * no cast to JSON.
 */
function printedJson(text: Expression): Expression {
  return bytesOf(sql`JSON_EXTRACT(${text}, '$')`);
}

function toTime(text: Expression): Expression {
  return sql`CAST(${text} AS TIME(6))`;
}

function toMillisecond(column: Expression): Expression {
  return sql`(${column} - INTERVAL (MICROSECOND(${column}) % 1000) MICROSECOND)`;
}

function textAsInstant(column: Expression): Expression {
  return sql`CAST(LEFT(TRIM(TRAILING 'Z' FROM ${column}), 23) AS DATETIME(3))`;
}
