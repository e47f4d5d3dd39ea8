import { inTurn, PATTERNS, rangeOfType, withUsualType, type Conversions } from '../../../alter';
import type { MappedColumn } from '../../../relational';
import { postgres } from '../schema/dialect';
import { parseType } from '../schema/types';

/** The hexadecimal digits of well-formed UTF-8 with no U+0000, which text cannot hold. */
const TAIL = '[89ab][0-9a-f]';
const UTF8 =
  `^(0[1-9a-f]|[1-7][0-9a-f]|(c[2-9a-f]|d[0-9a-f])${TAIL}|(e0[ab][0-9a-f]|ed[89][0-9a-f]|e[1-9a-cef]${TAIL})${TAIL}|` +
  `(f0[9ab][0-9a-f]|f[1-3]${TAIL}|f48[0-9a-f])${TAIL}${TAIL})*$`;

/** PostgreSQL 15 can tell whether text is JSON only by trying. */
const IS_JSON =
  'CREATE OR REPLACE FUNCTION pg_temp.relata_is_json(text) RETURNS boolean LANGUAGE plpgsql AS ' +
  "'BEGIN PERFORM $1::jsonb; RETURN true; EXCEPTION WHEN data_exception THEN RETURN false; END'";

/** A cast to `varchar(5)` cuts a longer value with no error. Assigning it to the column fails, as it should. */
function typed(value: string, field: MappedColumn): string {
  return `CAST(${value} AS ${parseType(field.storeType).castName})`;
}

function toText(value: string, { type, isArray, sqlType }: MappedColumn): string {
  if (isArray) return `CAST(to_jsonb(${value}) AS text)`;
  if (type === 'binary') return `convert_from(${value}, 'UTF8')`;
  if (type === 'date') return `to_char(${value}, 'YYYY-MM-DD')`;
  if (type === 'datetime') return instantText(value);
  if (type === 'boolean' && sqlType.kind === 'integer') return `CAST(${value} <> 0 AS text)`;
  // A cast may spell such a value in another way than a query does: it adds /32 to an address.
  return sqlType.kind === 'other'
    ? `CASE WHEN num_nulls(${value}) = 0 THEN concat(${value}) END`
    : `CAST(${value} AS text)`;
}

/** It has three digits after the second, or six if it needs them. */
function instantText(value: string): string {
  const text = `to_char(CAST(${value} AS timestamptz) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"')`;
  return `replace(${text}, '000Z', 'Z')`;
}

/** The text of a date has no era and no time of day, and there is none for infinity. */
function isLostAsText(value: string, from: MappedColumn): string | undefined {
  if (from.type === 'boolean' && from.sqlType.kind === 'integer') return `${value} NOT IN (0, 1)`;
  if (from.type !== 'date' && from.type !== 'datetime') return undefined;
  return `${typed(toText(value, from), from)} IS DISTINCT FROM ${value}`;
}

function fromText(text: string, to: MappedColumn): string {
  if (to.type === 'binary') return `convert_to(${text}, 'UTF8')`;
  return typed(to.type === 'int' || to.type === 'bigint' ? `CAST(${text} AS numeric)` : text, to);
}

function isValid(text: string, to: MappedColumn): string {
  const matches = (pattern: string): string => `${text} ~ '${pattern}'`;
  const number = `CAST(${text} AS numeric)`;
  switch (to.type) {
    case 'int':
    case 'bigint': {
      const { min: lowest, max: highest } = rangeOfType(to);
      const isWhole = inTurn(
        matches(PATTERNS.number),
        `${number} = trunc(${number}) AND ${number} BETWEEN ${lowest} AND ${highest}`,
      );
      // Most values are a few digits, and finding that out is several times quicker.
      const isShort = `length(${text}) BETWEEN 1 AND ${String(highest).length - 1} AND ltrim(${text}, '0123456789') = ''`;
      return `(${isShort} OR ${isWhole})`;
    }
    case 'decimal': {
      const { precision, scale = 0 } = to;
      const fits =
        precision === undefined
          ? 'true'
          : `round(${number}, ${scale}) = ${number} AND abs(${number}) < 1e${precision - scale}`;
      return inTurn(matches(PATTERNS.number), fits);
    }
    case 'float': {
      const printed = `CAST(${typed(text, to)} AS text)`;
      const isInRange = `${number} = 0 OR abs(${number}) BETWEEN 1e-307 AND 1e308`;
      return inTurn(matches(PATTERNS.number), isInRange, `CAST(${printed} AS numeric) = ${number}`);
    }
    case 'date':
    case 'datetime': {
      const firstOfMonth = `CAST(left(${text}, 8) || '01' AS date)`;
      const isInMonth = `to_char(${firstOfMonth} + (CAST(substr(${text}, 9, 2) AS integer) - 1), 'YYYY-MM-DD') = left(${text}, 10)`;
      return inTurn(`${matches(PATTERNS[to.type])} AND left(${text}, 4) <> '0000'`, isInMonth);
    }
    case 'uuid':
    case 'time':
      return matches(PATTERNS[to.type]);
    default:
      return `pg_temp.relata_is_json(${text})`;
  }
}

/** Casts the value to the new type and back. A cast rounds or cuts as the column would. */
function isAlteredBy(value: string, from: MappedColumn, to: MappedColumn): string | undefined {
  if (needsNoTrial(from, to)) return undefined;
  const items = to.isArray ? '[]' : '';
  if (to.type === 'string') {
    const asText = (sql: string, column: MappedColumn): string =>
      to.isArray ? `CAST(${sql} AS text[])` : toText(sql, column);
    return `${asText(`CAST(${asText(value, from)} AS ${to.storeType})`, to)} <> ${asText(value, from)}`;
  }
  const stored = `CAST(${value} AS ${to.storeType})`;
  if (to.sqlType.kind !== 'float') return `${typed(stored, from)} <> ${value}`;
  // An application reads a float as text, so a real's 0.1 is the same as a double's.
  const asText = `CAST(${stored} AS text${items})`;
  return from.sqlType.kind === 'float'
    ? `${typed(asText, from)} <> ${value}`
    : `CAST(${asText} AS numeric${items}) <> CAST(${value} AS numeric${items})`;
}

/** Whether every value fits, or the tests of lengths, ranges and digits find those that do not. */
function needsNoTrial(from: MappedColumn, to: MappedColumn): boolean {
  if (to.type === 'json' || to.type === 'uuid') return true;
  const families = [from, to].map(({ storeType }) => parseType(storeType).family).join(' to ');
  if (/^(text|citext) to (text|citext)$|^integer to (integer|double)$|^real to double$/.test(families)) {
    return true;
  }
  if (families === 'numeric to numeric') return to.type === 'decimal';
  const isSameFamily = /^(\w+) to \1$/.test(families) && !to.isArray;
  return isSameFamily && (to.sqlType.fractionDigits ?? -1) >= (from.sqlType.fractionDigits ?? 0);
}

function widestType(to: MappedColumn): MappedColumn {
  if (to.type === 'string') return withUsualType(to, postgres);
  const storeType = parseType(to.storeType).castName;
  return { ...to, storeType, sqlType: parseType(storeType) };
}

export const postgresConversions: Conversions = {
  typed,
  toText,
  fromText,
  isValid,
  isUtf8: (bytes) => `encode(${bytes}, 'hex') ~ '${UTF8}'`,
  length: (value, { type }) =>
    type === 'binary' ? `octet_length(${value})` : `char_length(CAST(${value} AS text))`,
  isLostAsText,
  isAlteredBy,
  widestType,
  preparation: ({ type, isArray }) => (type === 'json' && !isArray ? IS_JSON : undefined),
};
