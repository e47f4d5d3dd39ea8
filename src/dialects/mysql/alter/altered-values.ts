// Even in strict mode, MySQL rounds a number or a time, and pads or trims text, with no error. It has no cast to most
// column types either. So each family of types has its own test, and a pair of types with no test is refused.
import { anyOf } from '../../../alter';
import type { MappedColumn } from '../../../relational';
import { isSubset, startsWith } from '../../../util/collections';
import { hasFewerDigits } from '../../../values/decimal';
import type { ScalarType } from '../../../values/scalar-type';
import { mysql } from '../schema/dialect';
import { parseType, type MysqlType } from '../schema/types';

const NEVER = undefined;
const ALWAYS = '1 = 1';
const TIMESTAMPS = "'1970-01-01 00:00:01' AND '2038-01-19 03:14:07.999999'";

type Test = (value: string, from: MysqlType, to: MysqlType) => string | undefined;

/** Whether a value would not come back as it is from a column of another SQL type. */
export function isAlteredBy(value: string, from: MappedColumn, to: MappedColumn): string | undefined {
  const [source, target] = [parseType(from.storeType), parseType(to.storeType)];
  const test = TESTS[to.storedType](value, source, target);
  const charset = /\b(?:character set|charset)\s+(\w+)/i.exec(to.storeType)?.[1];
  if (charset === undefined || to.type !== 'string') return test;
  const asBytes = (text: string): string => `CAST(CONVERT(${text} USING utf8mb4) AS BINARY)`;
  return anyOf([test ?? [], `${asBytes(`CONVERT(${value} USING ${charset})`)} <> ${asBytes(value)}`].flat());
}

const ofText: Test = (value, from, to) => {
  switch (to.family) {
    case 'enum':
      if (from.family === 'enum' && isSubset(from.labels, to.labels)) return NEVER;
      return `CAST(CONVERT(${value} USING utf8mb4) AS BINARY) NOT IN (${to.labels.map((label) => mysql.literal('string', label)).join(', ')})`;
    case 'set':
      return from.family === 'set' && startsWith(to.labels, from.labels) ? NEVER : ALWAYS;
    case 'padded':
      return `RIGHT(${value}, 1) LIKE ' '`;
    case 'text':
      return to.capacity ? `LENGTH(${value}) > ${to.capacity}` : NEVER;
    default:
      return ofBytes(value, from, to);
  }
};

const ofBytes: Test = (value, from, { family, length, capacity }) => {
  if (family === 'paddedBytes') return `LENGTH(${value}) <> ${length}`;
  if (family !== 'bytes') return family === 'geometry' && from.family === 'geometry' ? NEVER : ALWAYS;
  const room = length ?? capacity ?? Infinity;
  const isWider = from.family === 'bytes' && room >= (from.length ?? from.capacity ?? Infinity);
  return isWider || room === Infinity ? NEVER : `LENGTH(${value}) > ${room}`;
};

const ofNumber: Test = (value, from, to) => {
  const failures = numberFailures(value, from, to);
  if (to.isUnsigned && !from.isUnsigned && !to.range) failures.push(`${value} < 0`);
  return failures.length > 0 ? anyOf(failures) : NEVER;
};

function numberFailures(value: string, from: MysqlType, to: MysqlType): string[] {
  const { family, range, precision, scale } = to;
  if (range) {
    const isWider = from.range && from.range.min >= range.min && from.range.max <= range.max;
    return isWider
      ? []
      : [`${value} NOT BETWEEN ${range.min} AND ${range.max}`, `${value} <> FLOOR(${value})`];
  }
  if (family === 'decimal') {
    const isWider = from.family === 'decimal' && !hasFewerDigits(from, to);
    return isWider ? [] : [`CAST(${value} AS DECIMAL(${precision}, ${scale})) <> ${value}`];
  }
  if (to.kind !== 'float') return [ALWAYS];
  const rounded = precision === undefined ? [] : [`ROUND(${value}, ${scale}) <> ${value}`];
  const printed = `CONVERT(CAST(${value} AS ${family === 'float' ? 'FLOAT' : 'DOUBLE'}) USING utf8mb4)`;
  if (from.kind === 'float') {
    return family === 'double' ? rounded : [...rounded, `${printed} + 0e0 <> ${value}`];
  }
  const isExact =
    family === 'double' && from.range !== undefined && from.range.max <= Number.MAX_SAFE_INTEGER;
  return isExact ? rounded : [...rounded, `CAST(${printed} AS DECIMAL(65, 30)) <> ${value}`];
}

const ofMoment: Test = (value, from, { family, fractionDigits = 0 }) => {
  const isRounded = `MICROSECOND(${value}) % ${10 ** (6 - fractionDigits)} <> 0`;
  if ((family === 'time') !== (from.family === 'time')) return ALWAYS;
  if (family === 'date') return `${value} <> DATE(${value})`;
  if (family === 'timestamp') return `(${isRounded} OR ${value} NOT BETWEEN ${TIMESTAMPS})`;
  return family === 'datetime' || family === 'time' ? isRounded : ALWAYS;
};

/** For JSON and UUIDs, which mean the same in a column of their own kind and as text. */
const ofSpeltValue: Test = (value, from, to) => {
  if (to.kind === 'json' || to.kind === 'uuid') return NEVER;
  return to.length === undefined ? ofText(value, from, to) : `CHAR_LENGTH(${value}) > ${to.length}`;
};

const TESTS: Readonly<Record<ScalarType, Test>> = {
  string: ofText,
  binary: ofBytes,
  int: ofNumber,
  bigint: ofNumber,
  float: ofNumber,
  decimal: ofNumber,
  boolean: ofNumber,
  datetime: ofMoment,
  date: ofMoment,
  time: ofMoment,
  json: ofSpeltValue,
  uuid: ofSpeltValue,
  unknown: () => ALWAYS,
};
