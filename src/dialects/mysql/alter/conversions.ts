import { inTurn, PATTERNS, rangeOfType, withUsualType, type Conversions } from '../../../alter';
import type { MappedColumn } from '../../../relational';
import { mysql } from '../schema/dialect';
import { parseType } from '../schema/types';
import { isAlteredBy } from './altered-values';

/** A cast to `CHAR` would take the connection's collation, which cannot be compared with a column's. */
function asText(value: string): string {
  return `CONVERT(${value} USING utf8mb4)`;
}

function asNumber(text: string): string {
  return `CAST(${text} AS DECIMAL(65, 30))`;
}

function withoutTrailingZeros(text: string): string {
  return `TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${text}))`;
}

function typed(value: string, { type, isArray }: MappedColumn): string {
  return isArray || type === 'string' || type === 'uuid' || type === 'json' ? asText(value) : value;
}

/** It gives the same for a value and for MySQL's own text of that value. */
function toText(value: string, { type, isArray, storeType, sqlType }: MappedColumn): string {
  if (isArray) return asText(value);
  if (type === 'boolean') {
    return asText(`CASE WHEN ${value} <> 0 THEN 'true' WHEN ${value} = 0 THEN 'false' END`);
  }
  if (type === 'datetime') {
    // It has three digits after the second, or six if it needs them.
    return asText(`REPLACE(DATE_FORMAT(${value}, '%Y-%m-%dT%H:%i:%s.%fZ'), '000Z', 'Z')`);
  }
  const isPadded =
    (type === 'decimal' && storeType === 'decimal(65, 30)') ||
    (type === 'time' && Boolean(sqlType.fractionDigits));
  return isPadded ? withoutTrailingZeros(asText(value)) : asText(value);
}

function isLostAsText(value: string, from: MappedColumn): string | undefined {
  const { family } = parseType(from.storeType);
  // These turn into their bytes.
  if (family === 'bit' || family === 'geometry') return '1 = 1';
  if (family === 'float') return `CAST(${asText(value)} AS FLOAT) <> ${value}`;
  return from.type === 'boolean' ? `${value} NOT IN (0, 1)` : undefined;
}

function fromText(text: string, to: MappedColumn): string {
  switch (to.type) {
    case 'int':
    case 'bigint':
    case 'boolean':
      return `CAST(${asNumber(text)} AS SIGNED)`;
    case 'float':
      return `(${text} + 0e0)`;
    case 'decimal':
      return `CAST(${text} AS DECIMAL(${to.precision ?? 65}, ${to.scale ?? 0}))`;
    case 'datetime':
      return instantOf(text);
    case 'date':
      return `CAST(${text} AS DATE)`;
    case 'time':
      return `CAST(${text} AS TIME(6))`;
    case 'binary':
      return `CAST(${text} AS BINARY)`;
    default:
      return text;
  }
}

function instantOf(text: string): string {
  const local = (part: string): string => `CAST(REPLACE(REPLACE(${part}, 'T', ' '), 'Z', '') AS DATETIME(3))`;
  const minutes = `(CAST(SUBSTRING(${text}, -5, 2) AS SIGNED) * 60 + CAST(RIGHT(${text}, 2) AS SIGNED))`;
  const offset = `CASE SUBSTRING(${text}, -6, 1) WHEN '-' THEN -${minutes} ELSE ${minutes} END`;
  const shifted = `${local(`LEFT(${text}, CHAR_LENGTH(${text}) - 6)`)} - INTERVAL ${offset} MINUTE`;
  return `CASE WHEN ${text} REGEXP '[+-][0-9]{2}:[0-9]{2}$' THEN ${shifted} ELSE ${local(text)} END`;
}

function isValid(text: string, to: MappedColumn): string {
  // `$` also matches before a final line break, and the collation may ignore case.
  const matches = (pattern: string): string =>
    `${text} REGEXP '(?-i)${pattern.slice(0, -1)}(?![[:space:]])$'`;
  const number = asNumber(text);
  // A number that is too small for a float would become 0.
  const isLargeEnough = `ABS(${text} + 0e0) >= 1e-307 OR ${text} NOT REGEXP '^[^eE]*[1-9]'`;
  const isExact = [
    matches(PATTERNS.number),
    isLargeEnough,
    `ABS(${text} + 0e0) < 1e35`,
    `${number} + 0e0 = ${text} + 0e0`,
  ];
  switch (to.type) {
    case 'int':
    case 'bigint': {
      const { min: lowest, max: highest } = rangeOfType(to);
      const isShort = matches(`^[0-9]{1,${String(highest).length - 1}}$`);
      return `(${isShort} OR ${inTurn(...isExact, `${number} = FLOOR(${number}) AND ${number} BETWEEN ${lowest} AND ${highest}`)})`;
    }
    case 'decimal': {
      const { precision = 65, scale = 0 } = to;
      const hasFewDigits = `${text} NOT REGEXP '[.][0-9]{${Math.min(scale, 30)}}0*[1-9][0-9]*$'`;
      return inTurn(
        ...isExact,
        `${hasFewDigits} AND ROUND(${number}, ${scale}) = ${number} AND ABS(${number}) < 1${'0'.repeat(precision - scale)}`,
      );
    }
    case 'float': {
      const isSameNumber = `ABS(${text} + 0e0) >= 1e35 OR ${asNumber(asText(`${text} + 0e0`))} = ${number}`;
      return inTurn(matches(PATTERNS.number), `ABS(${text} + 0e0) < 1e308`, isLargeEnough, isSameNumber);
    }
    case 'date':
    case 'datetime': {
      const isInMonth = `CAST(SUBSTRING(${text}, 9, 2) AS SIGNED) <= DAY(LAST_DAY(CONCAT(LEFT(${text}, 8), '01')))`;
      return inTurn(`${matches(PATTERNS[to.type])} AND LEFT(${text}, 4) <> '0000'`, isInMonth);
    }
    case 'uuid':
    case 'time':
      return matches(PATTERNS[to.type]);
    default:
      return `JSON_VALID(${text}) = 1`;
  }
}

export const mysqlConversions: Conversions = {
  typed,
  toText,
  fromText,
  isValid,
  isUtf8: (bytes) => `CAST(${asText(bytes)} AS BINARY) = ${bytes}`,
  length: (value, { type }) => `${type === 'binary' ? 'LENGTH' : 'CHAR_LENGTH'}(${value})`,
  isLostAsText,
  isAlteredBy,
  widestType: (to) => withUsualType(to, mysql),
};
