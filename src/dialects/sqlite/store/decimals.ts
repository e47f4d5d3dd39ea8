import { raw, sql, type Comparison, type Expression } from '../../../sql';
import { shortestDecimal } from '../../../values/decimal';

// SQLite has no decimal type. A decimal is stored as text, and is compared by the expressions here.

/** The column as text with no zeros at the end of its fraction. */
function withoutTrailingZeros(text: Expression): Expression {
  return sql`CASE WHEN instr(${text}, '.') THEN rtrim(rtrim(${text}, '0'), '.') ELSE CAST(${text} AS TEXT) END`;
}

/** The column as plain digits, with no exponent and no plus sign. */
function asDigits(column: Expression): Expression {
  const withDigits = (count: number): Expression => sql`printf(${raw(`'%!.${count}g'`)}, ${column})`;
  // Older versions of SQLite print 15 digits of a floating-point value, which may need 17.
  const ifExact = (text: Expression): Expression => sql`WHEN CAST(${text} AS REAL) = ${column} THEN ${text}`;
  const ofReal = sql`${ifExact(withDigits(15))} ${ifExact(withDigits(16))} ELSE ${withDigits(17)}`;
  return sql`CASE WHEN ${column} GLOB '*[e+E]*' THEN printf('%.40f', ${column}) WHEN typeof(${column}) <> 'real' THEN ${column} ${ofReal} END`;
}

/** Exact for decimals of up to 15 digits, and quicker than `BY_DIGITS`. */
export const BY_MAGNITUDE: Comparison = {
  normalize: (column) => sql`CAST(${column} AS REAL)`,
  encode: String,
  wrap: (value) => sql`CAST(${value} AS REAL)`,
  usesPlainValue: true,
};

/**
 * Turns a decimal of any length into text that sorts as the number does, and is equal for equal numbers. The text
 * starts with the length of the whole part. In a negative number each digit becomes a letter, in reverse order.
 */
export const BY_DIGITS: Comparison = {
  normalize: sortKeySql,
  encode: (value) => sortKey(value as string),
  usesPlainValue: true,
};

const REVERSED_DIGITS = 'jihgfedcba';

function sortKey(decimal: string): string {
  const text = shortestDecimal(decimal);
  const digits = text.replace(/^[-0]+/, '');
  const key = String(`${digits}.`.indexOf('.') + 1).padStart(4, '0') + digits;
  return text.startsWith('-') ? `-${key.replace(/\d/g, (digit) => REVERSED_DIGITS[Number(digit)]!)}z` : key;
}

function sortKeySql(column: Expression): Expression {
  const text = sql`(SELECT ${asDigits(column)} AS x)`;
  const digits = sql`(SELECT x, ltrim(${withoutTrailingZeros(sql`x`)}, '-0') AS d FROM ${text})`;
  const key = sql`printf('%04d', instr(d || '.', '.')) || d`;
  const reversed = [...REVERSED_DIGITS].reduce(
    (inner: Expression, letter, digit) => sql`replace(${inner}, ${raw(`'${digit}', '${letter}'`)})`,
    key,
  );
  return sql`(SELECT CASE WHEN x LIKE '-%' AND d <> '' THEN '-' || ${reversed} || 'z' ELSE ${key} END FROM ${digits})`;
}
