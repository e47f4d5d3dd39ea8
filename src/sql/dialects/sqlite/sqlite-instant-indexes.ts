// An instant can be stored in many formats, so it is compared through `millisecondsOf`, which no index serves. The
// conditions here first pick the rows that could match, by the stored value. They rest on two facts: text in any format
// starts with its local date, which is within a day of its instant; and numbers sort before all text.
import { plainValueOf, type DbValue } from '../../../model/db-value';
import type { ColumnCodec } from '../../statements/column-codec';
import { parameter, sql } from '../../statements/expressions';
import type { Expression } from '../../statements/nodes';
import type { OrderedPage, ValuesArgument } from '../../statements/query-dialect';
import { DAY } from '../../statements/stored-values';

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
  return orIsNumber(column, bounds === 'both' ? sql`${isLateEnough} AND ${isEarlyEnough}` : isLateEnough);
}

/**
 * The rows that fill the page in the index's order may each be a day off, and so may any other row. So no row that is
 * more than two days beyond the last of them can be on the true page.
 */
export function narrowPageOfInstants(page: OrderedPage): Expression | undefined {
  const { codec, column, isDescending, after } = page;
  if (!holdsInstants(codec)) return undefined;
  // Only text that starts with a digit counts. A bare '0' would be read as a number, and the colon comes after '9'.
  const lowest = after && !isDescending ? dateBelow(after) : sql`'0000-'`;
  const highest = after && isDescending ? dateAbove(after) : sql`':'`;
  const lastDate = sql`substr(${page.lastValue(sql`${column} >= ${lowest} AND ${column} < ${highest}`)}, 1, 10)`;
  return isDescending
    ? orIsNumber(column, rarely(sql`${column} >= coalesce(date(${lastDate}, '-2 days'), '')`))
    : rarely(sql`${column} < coalesce(date(${lastDate}, '+3 days'), x'')`);
}

function holdsInstants({ mapping: { type } }: ColumnCodec): boolean {
  return type === 'datetime' || type === 'date';
}

/** Without this hint, SQLite would scan the table in the order of its key, to save itself a sort. */
function rarely(condition: Expression): Expression {
  return sql`likelihood(${condition}, 0.01)`;
}

function orIsNumber(column: Expression, condition: Expression): Expression {
  return sql`(${condition} OR likelihood(${column} < '', 0.0001))`;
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
