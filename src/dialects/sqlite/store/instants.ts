import { raw, sql, type Expression } from '../../../sql';
import { DAY } from '../../../values/stored-values';

// Other tools store an instant as a number: a Julian day, or seconds or milliseconds since 1970. The number's size
// tells which. A number that could be seconds after the year 2286 or milliseconds before 1973 is refused.
const JULIAN_DAYS = { first: 1_721_059.5, last: 5_373_484.5, of1970: 2_440_587.5 };
const MOST_SECONDS = 1e10;
const FEWEST_MILLISECONDS = 1e11;

/** Gives a stored number as ISO 8601 text, if it can be read as an instant. */
export function instantAsText(value: unknown): unknown {
  const isNumber = typeof value === 'number' || typeof value === 'bigint';
  return (isNumber && instantFromNumber(Number(value))?.toJSON()) || value;
}

function instantFromNumber(value: number): Date | undefined {
  if (value >= JULIAN_DAYS.first && value <= JULIAN_DAYS.last) {
    return new Date(Math.round((value - JULIAN_DAYS.of1970) * DAY));
  }
  if (Math.abs(value) < MOST_SECONDS) return new Date(Math.round(value * 1000));
  return Math.abs(value) >= FEWEST_MILLISECONDS ? new Date(value) : undefined;
}

/** The milliseconds since 1970 that a column loads as, however it is stored. */
export function millisecondsOf(column: Expression): Expression {
  const fromJulian = (days: Expression): Expression =>
    sql`round((${days} - ${raw(`${JULIAN_DAYS.of1970}) * ${DAY}`)})`;
  const isJulian = sql`${column} BETWEEN ${raw(`${JULIAN_DAYS.first} AND ${JULIAN_DAYS.last}`)}`;
  const ofText = sql`WHEN typeof(${column}) = 'text' THEN ${fromJulian(julianDayOfText(column))}`;
  const ofSeconds = sql`WHEN abs(${column}) < ${raw(String(MOST_SECONDS))} THEN round(${column} * 1000)`;
  return sql`(CASE ${ofText} WHEN ${isJulian} THEN ${fromJulian(column)} ${ofSeconds} ELSE ${column} END)`;
}

/** `julianday` rounds a fourth digit that loading drops, and does not know the zones `UTC`, `+02` and `+0200`. */
function julianDayOfText(column: Expression): Expression {
  const cut = sql`substr(${column}, 1, 23) || ltrim(substr(${column}, 24), '0123456789')`;
  const text = sql`CASE WHEN substr(${column}, 20, 5) GLOB '.[0-9][0-9][0-9][0-9]' THEN ${cut} ELSE ${column} END`;
  const withZone = sql`coalesce(julianday(replace(upper(x), 'UTC', '')), julianday(x || ':00'), julianday(substr(x, 1, length(x) - 2) || ':' || substr(x, -2)))`;
  return sql`coalesce(julianday(${text}), (SELECT ${withZone} FROM (SELECT ${text} AS x)))`;
}
