// An instant can be stored in many formats, so it is compared through `millisecondsOf`, which no index serves. The
// conditions here first pick the rows that could match, by the stored value. They rest on two facts: text in any format
// starts with its local date, which is within a day of its instant; and numbers sort before all text.
import {
  parameter,
  sql,
  type ColumnCodec,
  type Expression,
  type OrderedPage,
  type ValuesArgument,
} from '../../../sql';
import { plainValueOf, type DbValue } from '../../../values/db-value';
import { DAY } from '../../../values/stored-values';

const OWN_FORMAT = sql`'????-??-??T??:??:??.???Z'`;
// A bare '0' would be read as a number. The colon is the character after the digits.
const BELOW_DATES = sql`'0000-'`;
const ABOVE_DATES = sql`':'`;

export function narrowInstants(
  codec: ColumnCodec,
  column: Expression,
  values: ValuesArgument,
  bounds: 'lower' | 'upper' | 'both',
): Expression | undefined {
  if (!holdsInstants(codec)) return undefined;
  const isEarlyEnough = rarely(sql`${column} < ${dateAbove(values)}`);
  if (bounds === 'upper') return isEarlyEnough;
  const isLateEnough = rarely(sql`${column} >= ${dateBelow(values)}`);
  const isTextInRange = bounds === 'both' ? sql`${isLateEnough} AND ${isEarlyEnough}` : isLateEnough;
  return sql`(${isTextInRange} OR likelihood(${column} < '', 0.0001))`;
}

/**
 * Finds the value at which the page would end in the index's order. If the values up to there, and for two days beyond,
 * are all in relata's own format, the true page ends there too. If not, each value may be a day off, so the true page
 * ends within those two days.
 */
export function narrowPageOfInstants(page: OrderedPage): Expression | undefined {
  const { codec, column, isDescending, after } = page;
  if (!holdsInstants(codec)) return undefined;
  const isBetween = (low: Expression, high: Expression): Expression =>
    sql`${column} >= ${low} AND ${column} < ${high}`;
  const hasOtherFormat = (range: Expression): Expression =>
    page.hasRow(sql`${range} AND ${column} NOT GLOB ${OWN_FORMAT}`);
  const lowest = after && !isDescending ? dateBelow(after) : BELOW_DATES;
  const highest = after && isDescending ? dateAbove(after) : ABOVE_DATES;
  // Inside the FROM, the query's conditions would be nested too deeply for the parser of an older SQLite.
  const pageEnd = sql`WITH relata_page_end AS ${page.lastValue(isBetween(lowest, highest))}`;
  const boundBy = (exceptions: Expression): Expression =>
    sql`(${pageEnd} SELECT CASE ${exceptions} ELSE edge.value END FROM (SELECT (SELECT * FROM relata_page_end) AS value) AS edge)`;

  if (isDescending) {
    const margin = sql`coalesce(date(substr(edge.value, 1, 10), '-2 days'), '')`;
    const forNumbers = sql`WHEN ${page.hasRow(sql`${column} < ''`)} THEN -9e999`;
    const forText = sql`WHEN edge.value IS NULL OR ${hasOtherFormat(isBetween(margin, highest))} THEN ${margin}`;
    return rarely(sql`${column} >= ${boundBy(sql`${forNumbers} ${forText}`)}`);
  }
  const margin = sql`coalesce(date(substr(edge.value, 1, 10), '+3 days'), x'')`;
  const forText = sql`WHEN edge.value IS NULL OR ${hasOtherFormat(isBetween(lowest, margin))} THEN ${margin}`;
  return rarely(sql`${column} <= ${boundBy(forText)}`);
}

function holdsInstants({ mapping: { storedType: type } }: ColumnCodec): boolean {
  return type === 'datetime' || type === 'date';
}

/** Without this hint, SQLite would scan the table in the order of its key, to save itself a sort. */
function rarely(condition: Expression): Expression {
  return sql`likelihood(${condition}, 0.01)`;
}

/** Text that sorts before every spelling of the values. */
function dateBelow({ position, valuesIn }: ValuesArgument): Expression {
  return parameter(position, (argument: never) => dateText(extremeOf(valuesIn(argument), Math.min) - DAY));
}

/** Text that sorts after every spelling of the values. */
function dateAbove({ position, valuesIn }: ValuesArgument): Expression {
  return parameter(position, (argument: never) =>
    dateText(extremeOf(valuesIn(argument), Math.max) + 2 * DAY),
  );
}

function extremeOf(values: readonly DbValue[], choose: (a: number, b: number) => number): number {
  return values.map(instantOf).reduce((a, b) => choose(a, b));
}

function instantOf(value: DbValue): number {
  const plain = plainValueOf(value);
  return typeof plain === 'string' ? Date.parse(plain) : (plain as number);
}

/** A date past the year 9999 becomes text that sorts after every date. */
function dateText(instant: number): string {
  const text = new Date(instant).toISOString();
  return text.startsWith('+') ? ':' : text.slice(0, 10);
}
