import { inTurn, PATTERNS, rangeOfType, type Conversions } from '../../../alter';
import type { MappedColumn } from '../../../relational';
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

function toText(value: string, { type, isArray }: MappedColumn): string {
  if (isArray) return `CAST(to_jsonb(${value}) AS text)`;
  if (type === 'binary') return `convert_from(${value}, 'UTF8')`;
  if (type === 'date') return `to_char(${value}, 'YYYY-MM-DD')`;
  if (type !== 'datetime') return `CAST(${value} AS text)`;
  return `to_char(CAST(${value} AS timestamptz) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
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
      const isInRange = `${number} = 0 OR abs(${number}) BETWEEN 1e-307 AND 1e308`;
      return inTurn(
        matches(PATTERNS.number),
        isInRange,
        `CAST(CAST(CAST(${text} AS float8) AS text) AS numeric) = ${number}`,
      );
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

/** A `real` has fewer digits than a `double precision`, and a `timestamp(0)` has no milliseconds. */
function isAlteredBy(value: string, from: MappedColumn, to: MappedColumn): string | undefined {
  if (!['float', 'datetime', 'time'].includes(to.type)) return undefined;
  const asText =
    to.type === 'float'
      ? `CAST(CAST(${value} AS ${to.storeType}) AS text)`
      : `CAST(${value} AS ${to.storeType})`;
  return `${typed(asText, from)} <> ${value}`;
}

export const postgresConversions: Conversions = {
  typed,
  toText,
  fromText,
  isValid,
  isUtf8: (bytes) => `encode(${bytes}, 'hex') ~ '${UTF8}'`,
  length: (value, { type }) =>
    type === 'binary' ? `octet_length(${value})` : `char_length(CAST(${value} AS text))`,
  isAlteredBy,
  preparation: ({ type, isArray }) => (type === 'json' && !isArray ? IS_JSON : undefined),
};
