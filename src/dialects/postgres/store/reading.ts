import { sql, type Expression, type ValueCodec, type ValueMapping } from '../../../sql';
import { isDate } from '../../../util/type-guards';
import {
  EXACT_DIGITS,
  identifiesRows,
  isDoubtfulJson,
  otherSpellingOf,
  readerOf,
} from '../../../values/exact-values';
import type { ScalarType } from '../../../values/scalar-type';
import { DAY } from '../../../values/stored-values';
import { isText, isTimestamp, type PostgresType } from '../schema/types';

export function readingOf(
  mapping: ValueMapping,
  column: PostgresType,
): Pick<ValueCodec, 'select' | 'read' | 'mayBeAlteredByDriver'> {
  const { storedType: type, property } = mapping;
  const hasMicroseconds = type === 'datetime' && isTimestamp(column) && column.fractionDigits! > 3;
  return {
    select: (expression) => select(type, column, expression),
    read: readerOf(
      property,
      (raw) => fromDriver(type, column, raw),
      (value, plain) => {
        if (type !== 'datetime') return otherSpellingOf(value, plain);
        return (hasMicroseconds || isText(column)) && typeof value === 'string' ? value : undefined;
      },
    ),
    mayBeAlteredByDriver(raw) {
      if (type === 'json') return !isText(column) && isDoubtfulJson(raw);
      if (type === 'string' && (column.family === 'json' || column.family === 'jsonb')) return true;
      if (isDate(raw)) {
        return (
          instantOfDate(type, column, raw) === undefined || (hasMicroseconds && identifiesRows(property))
        );
      }
      if (type === 'binary') return typeof raw === 'string';
      if (typeof raw === 'object') return type === 'string' || type === 'time';
      // The user may have told the driver to parse these types.
      const isParsed = typeof raw === 'number' && (type === 'decimal' || type === 'string');
      return (
        isParsed &&
        (column.family === 'numeric'
          ? (column.precision ?? Infinity) > EXACT_DIGITS
          : !Number.isSafeInteger(raw))
      );
    },
  };
}

function select(type: ScalarType, column: PostgresType, expression: Expression): Expression {
  switch (type) {
    case 'datetime':
      return isText(column) ? expression : sql`round(extract(epoch FROM ${expression}) * 1000000)::text`;
    case 'date':
      // JSON has ISO dates whatever DateStyle is, and it keeps "BC" and "infinity", which must be refused.
      return sql`(to_json(${expression}::date) #>> '{}')`;
    case 'bigint':
    case 'decimal':
    case 'time':
    case 'json':
      return sql`${expression}::text`;
    case 'binary':
      // A PostGIS geometry has a cast to its bytes.
      return column.family === 'other' ? sql`${expression}::bytea` : expression;
    case 'string':
      // concat prints a value as the server sends it, which a cast to text does not always do.
      return isText(column)
        ? expression
        : sql`CASE WHEN num_nulls(${expression}) = 0 THEN concat(${expression}) END`;
    default:
      return expression;
  }
}

function fromDriver(type: ScalarType, column: PostgresType, raw: unknown): unknown {
  if (isDate(raw)) return instantOfDate(type, column, raw);
  const isMicroseconds =
    type === 'datetime' && typeof raw === 'string' && !isText(column) && /^-?\d+$/.test(raw);
  return isMicroseconds ? microsecondsAsText(BigInt(raw)) : raw;
}

function microsecondsAsText(microseconds: bigint): string | undefined {
  const rest = ((microseconds % 1000n) + 1000n) % 1000n;
  const text = new Date(Number((microseconds - rest) / 1000n)).toJSON() as string | null;
  return text?.replace('Z', `${String(rest).padStart(3, '0')}Z`);
}

/**
 * The instant that a driver's `Date` stands for, or `undefined` if that is not certain. Drivers read a value with
 * no time zone in the process's zone, while relata reads it in UTC.
 */
function instantOfDate(type: ScalarType, { family }: PostgresType, date: Date): Date | string | undefined {
  const offset = date.getTimezoneOffset() * 60_000;
  if (type === 'string') return undefined;
  if (family === 'date') {
    // pg gives midnight in the process's zone. Other drivers give midnight in UTC.
    const midnight = [date.getTime(), date.getTime() - offset].find((time) => time % DAY === 0);
    return midnight === undefined ? undefined : new Date(midnight).toJSON();
  }
  if (type === 'date') return undefined;
  return family === 'timestamptz' || offset === 0 ? date : undefined;
}
