import { allOf, anyOf, inTurn, isNotTrue, type Conversions } from '../../../alter';
import { integerRange, type IntegerRange, type MappedColumn } from '../../../relational';
import { affinityOf } from '../schema/types';

// SQLite casts any text to a number, and 'abc' gives 0. It has no regular expressions, so these tests use GLOB.

const digits = (count: number): string => '[0-9]'.repeat(count);
const hex = (count: number): string => '[0-9a-f]'.repeat(count);
const DATE = `${digits(4)}-${digits(2)}-${digits(2)}`;
const MINUTE = '[0-2][0-9]:[0-5][0-9]';

const unsigned = (text: string): string => `ltrim(${text}, '+-')`;
const point = (text: string): string => `instr(${unsigned(text)} || '.', '.')`;
/** The digits before the point, with no leading zeros, and those after it, with no trailing zeros. */
const whole = (text: string): string => `ltrim(substr(${unsigned(text)}, 1, ${point(text)} - 1), '0')`;
const fraction = (text: string): string => `rtrim(substr(${unsigned(text)}, ${point(text)} + 1), '0')`;

function isPlainNumber(text: string): string {
  const hasOneSign = `length(${text}) - length(${unsigned(text)}) <= 1`;
  return `(${hasOneSign} AND ${text} GLOB '*[0-9]*' AND ${unsigned(text)} NOT GLOB '*[^0-9.]*' AND ${text} NOT GLOB '*.*.*')`;
}

/** SQLite prints only 15 digits unless it is asked for more, and ends a whole number with `.0`. */
function floatText(value: string): string {
  const printed = (count: number): string => `printf('%!.${count}g', ${value})`;
  const cases = [15, 16].map(
    (count) => `WHEN CAST(${printed(count)} AS REAL) = ${value} THEN ${printed(count)}`,
  );
  const isWhole = `${value} = CAST(${value} AS INTEGER) AND abs(${value}) < 1e15`;
  return `CASE WHEN ${value} IS NULL THEN NULL WHEN ${isWhole} THEN CAST(CAST(${value} AS INTEGER) AS TEXT) ${cases.join(' ')} ELSE ${printed(17)} END`;
}

function toText(value: string, { type, isArray }: MappedColumn): string {
  const asItIs = `CAST(${value} AS TEXT)`;
  if (isArray) return asItIs;
  switch (type) {
    case 'float':
      return floatText(value);
    case 'decimal':
      return `CASE typeof(${value}) WHEN 'real' THEN ${floatText(value)} ELSE ${asItIs} END`;
    case 'datetime':
      // SQLite's own functions keep only milliseconds.
      return `coalesce(CASE WHEN ${hasNoMicroseconds(value)} THEN ${instantOf(value)} END, ${asItIs})`;
    case 'boolean':
      return `CASE ${value} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE ${asItIs} END`;
    default:
      return asItIs;
  }
}

function hasNoMicroseconds(text: string): string {
  return allOf(
    ['[1-9]', '0[1-9]', '00[1-9]'].map((rest) => `${text} NOT GLOB '*:${digits(2)}.${digits(3)}${rest}*'`),
  );
}

function instantOf(text: string): string {
  return `strftime('%Y-%m-%dT%H:%M:%fZ', ${text})`;
}

function fromText(text: string, to: MappedColumn): string {
  switch (to.type) {
    case 'int':
    case 'bigint':
    case 'boolean':
      return `CAST(${text} AS INTEGER)`;
    case 'float':
      return `CAST(${text} AS REAL)`;
    case 'decimal':
      return decimalOf(text, to);
    case 'datetime':
      return instantOf(text);
    case 'uuid':
      return `lower(${text})`;
    case 'binary':
      return `CAST(${text} AS BLOB)`;
    default:
      return text;
  }
}

/** The text that the store would have written. */
function decimalOf(text: string, { precision, scale = 0 }: MappedColumn): string {
  const sign = `CASE WHEN ${text} GLOB '-*[1-9]*' THEN '-' ELSE '' END`;
  const start = `${sign} || CASE ${whole(text)} WHEN '' THEN '0' ELSE ${whole(text)} END`;
  if (precision === undefined) return `(${start} || rtrim(substr(${unsigned(text)}, ${point(text)}), '.'))`;
  return scale === 0
    ? `(${start})`
    : `(${start} || '.' || substr(${fraction(text)} || '${'0'.repeat(scale)}', 1, ${scale}))`;
}

/** Every integer column has 64 bits, whatever its type says. */
function rangeOf({ type }: MappedColumn): IntegerRange {
  const safe = BigInt(Number.MAX_SAFE_INTEGER);
  return type === 'int' ? { min: -safe, max: safe } : integerRange(64);
}

function isInteger(text: string, to: MappedColumn): string {
  const integer = `CAST(${text} AS INTEGER)`;
  // A cast stops at the largest integer, so the digits are compared.
  const hasSameDigits = `ltrim(CAST(${integer} AS TEXT), '-0') = ${whole(text)} AND ${fraction(text)} = ''`;
  const isWhole = `CAST(${integer} AS TEXT) = ${text} OR (${isPlainNumber(text)} AND ${hasSameDigits})`;
  const { min: lowest, max: highest } = rangeOf(to);
  return to.type === 'int' ? `(${isWhole}) AND ${integer} BETWEEN ${lowest} AND ${highest}` : `(${isWhole})`;
}

function isFloat(text: string): string {
  // Comparing with a number makes SQLite read the text as a number, if all of it is one.
  const isNumber = `CAST(${text} AS NUMERIC) = ${text} AND ${text} NOT GLOB '*[^0-9.eE+-]*' AND abs(CAST(${text} AS REAL)) < 1e308`;
  const significant = (number: string): string =>
    `trim(replace(${unsigned(`substr(${number}, 1, instr(lower(${number}) || 'e', 'e') - 1)`)}, '.', ''), '0')`;
  const printed = [16, 17].map(
    (count) => `${significant(text)} = ${significant(`printf('%!.${count}g', CAST(${text} AS REAL))`)}`,
  );
  // A number that is too small for a float would become 0.
  const isLargeEnough = `abs(CAST(${text} AS REAL)) >= 1e-307 OR ${significant(text)} = ''`;
  return inTurn(isNumber, isLargeEnough, anyOf([`length(${significant(text)}) <= 15`, ...printed]));
}

function isDate(text: string): string {
  return `${text} GLOB '${DATE}' AND date(${text}, '+0 days') = ${text} AND ${text} >= '0001'`;
}

function isInstant(text: string): string {
  const time = `substr(${text}, 11)`;
  const hasTime = `${time} GLOB '[ T]${MINUTE}*' AND substr(${text}, 12, 2) < '24' AND substr(${text}, 12) NOT GLOB '*[^0-9:.Z+-]*'`;
  return allOf([
    isDate(`substr(${text}, 1, 10)`),
    `(${time} = '' OR (${hasTime}))`,
    hasNoMicroseconds(time),
    `${instantOf(text)} IS NOT NULL`,
  ]);
}

function isValid(text: string, to: MappedColumn): string {
  switch (to.type) {
    case 'int':
    case 'bigint':
      return isInteger(text, to);
    case 'float':
      return isFloat(text);
    case 'decimal': {
      const { precision, scale = 0 } = to;
      const fits =
        precision === undefined
          ? undefined
          : `length(${whole(text)}) <= ${precision - scale} AND length(${fraction(text)}) <= ${scale}`;
      return allOf([isPlainNumber(text), fits]);
    }
    case 'date':
      return isDate(text);
    case 'datetime':
      return isInstant(text);
    case 'time': {
      const rest = `substr(${text}, 9)`;
      return `${text} GLOB '${MINUTE}:[0-5][0-9]*' AND ${text} < '24' AND (${rest} = '' OR (${rest} GLOB '.[0-9]*' AND ${rest} NOT GLOB '.*[^0-9]*'))`;
    }
    case 'uuid':
      return `lower(${text}) GLOB '${[8, 4, 4, 4, 12].map(hex).join('-')}'`;
    default:
      return `json_valid(${text})`;
  }
}

/** Bytes are UTF-8 if each character, written out again, gives the same bytes. */
function isUtf8(bytes: string): string {
  const text = `CAST(${bytes} AS TEXT)`;
  const character = `substr(${text}, place, 1)`;
  const places = `WITH RECURSIVE places (place) AS (SELECT 1 UNION ALL SELECT place + 1 FROM places WHERE place < length(${text}))`;
  const isSound = `NOT EXISTS (${places} SELECT 1 FROM places WHERE hex(char(unicode(${character}))) <> hex(${character}))`;
  return `instr(${bytes}, X'00') = 0 AND (${text} NOT GLOB '*[^' || char(1) || '-~]*' OR ${isSound})`;
}

/** A column changes a value only through its affinity, which turns numbers into text, or text into numbers. */
function isAlteredBy(value: string, from: MappedColumn, to: MappedColumn): string | undefined {
  const affinity = affinityOf(to.sqlType);
  if (affinity === 'none' || (affinity === 'text' && to.type !== 'float')) return undefined;
  if (affinity === 'text') return `CAST(CAST(${value} AS TEXT) AS REAL) <> ${value}`;
  const safe = Number.MAX_SAFE_INTEGER;
  if (to.type === 'decimal') return isNotTrue(isFloat(toText(value, from)));
  if (to.type === 'string') {
    const stored = `CAST(${value} AS ${affinity === 'real' ? 'REAL' : 'NUMERIC'})`;
    return `(${stored} = (${value} || '') AND CAST(${stored} AS TEXT) <> (${value} || ''))`;
  }
  return affinity === 'real'
    ? `(typeof(${value}) = 'integer' AND ${value} NOT BETWEEN -${safe} AND ${safe})`
    : undefined;
}

export const sqliteConversions: Conversions = {
  typed: (value) => value,
  toText,
  fromText,
  isValid,
  isUtf8,
  length: (value) => `length(${value})`,
  isAlteredBy,
  rangeOf,
  padsDecimals: true,
};
