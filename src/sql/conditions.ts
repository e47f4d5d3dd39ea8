import type { DbValue } from '../values/db-value';
import { TRUE_SPELLINGS } from '../values/stored-values';
import { bound, type ColumnCodec, type Comparison } from './column-codec';
import { allOf, forEachRow, list, raw, sql, type RowsArgument } from './expressions';
import type { Expression } from './nodes';
import { columnOf, operandOf, type Operand } from './operand';
import type { NullsPlace, QueryDialect, TextTest } from './query-dialect';

/** Keeps a statement well within the packet size that servers accept by default. */
const MOST_KEYS = 100_000;

/** A longer chain of `OR`s costs the server more than it saves. */
const MOST_ALTERNATIVES = 500;

/** Going through this many values for each row of a table costs about as much as reading the table. */
const LONGEST_SHORT_LIST = 50;

/** A condition that holds where the operands equal one of the rows. There must be a row, and no value may be null. */
export function equalsAnyRow(
  dialect: QueryDialect,
  operands: readonly Operand[],
  rows: RowsArgument,
): Expression {
  const first = operands[0]!;
  if (rows.count === 1) return forEachRow(rows, list(operands.map(equalsValueAt), ' AND '));
  if (operands.length > 1) return dialect.isInRows(operands, rows);
  if (!first.comparison.matches || rows.count > MOST_ALTERNATIVES) return dialect.isInList(first, rows);
  return sql`(${forEachRow(rows, equalsValueAt(first, 0), ' OR ')})`;
}

function equalsValueAt({ column, expression, comparison }: Operand, position: number): Expression {
  return comparison.matches?.(column, position) ?? sql`${expression} = ${bound(comparison, position)}`;
}

/**
 * A number of rows that gives `equalsAnyRow` the same SQL as `count` does. With it, lists of many lengths share one
 * compiled statement.
 */
export function roundedRowCount(
  dialect: QueryDialect,
  comparisons: readonly Comparison[],
  count: number,
): number {
  if (comparisons.length > 1 || comparisons[0]!.matches || !dialect.sendsListsWhole) return count;
  return isLongList(count) ? LONGEST_SHORT_LIST + 1 : Math.min(count, 2);
}

/** A dialect may compare a column with a long list in another way than with a short one. */
export function isLongList(count: number): boolean {
  return count > LONGEST_SHORT_LIST;
}

/** How many rows of that many columns one `equalsAnyRow` takes. */
export function keysPerStatement({ maxParameters }: QueryDialect, width: number): number {
  // The margin leaves room for the statement's other parameters.
  return width === 1 ? MOST_KEYS : Math.floor((maxParameters * 0.9) / width);
}

export type RangeOperator = '>' | '>=' | '<' | '<=';

/** Compares a column with the argument at that position. */
export function compareInOrder(
  dialect: QueryDialect,
  codec: ColumnCodec,
  alias: string | undefined,
  operator: RangeOperator,
  position: number,
): Expression {
  const { column, expression, comparison } = operandOf(codec, alias, 'order');
  const binding = operator === '>' || operator === '<=' ? (comparison.highest ?? comparison) : comparison;
  const test = sql`${expression} ${raw(operator)} ${bound(binding, position)}`;
  const values = { position, valuesIn: (value: DbValue) => [value] };
  const narrowing = dialect.narrowByIndex?.(
    codec,
    column,
    values,
    operator.startsWith('>') ? 'lower' : 'upper',
  );
  return narrowing ? allOf([narrowing, test]) : test;
}

/** Holds where a foreign key column refers to a key column, by the database's own rule for that constraint. */
export function refersTo(
  foreignKey: ColumnCodec,
  alias: string | undefined,
  key: ColumnCodec,
  keyAlias: string | undefined,
): Expression {
  const column = columnOf(foreignKey, alias);
  const cast = foreignKey.live.storeType === key.live.storeType ? undefined : key.castForeignKey;
  // The key comes first, because SQLite uses the collation of the column on the left.
  return sql`${columnOf(key, keyAlias)} = ${cast?.(column) ?? column}`;
}

/** Whether text is one of the ways in which tools spell true. */
export function spellsTrue(text: Expression): Expression {
  return sql`(lower(${text}) IN (${raw(TRUE_SPELLINGS.map((spelling) => `'${spelling}'`).join(', '))}))`;
}

/** Follows a `LIKE` whose pattern `likePattern` made. A backslash would need escaping itself, in some SQL modes. */
export const LIKE_ESCAPE = sql`ESCAPE '!'`;

/** The `LIKE` pattern for a test, in which each character of the text stands for itself. */
export function likePattern(test: TextTest['test'], text: string): string {
  const before = test === 'contains' || test === 'endsWith' ? '%' : '';
  const after = test === 'contains' || test === 'startsWith' ? '%' : '';
  return before + text.replace(/[!%_]/g, '!$&') + after;
}

/** An `ORDER BY` term that says where null goes, in standard SQL. */
export function orderWithNulls(value: Expression, direction: Expression, nulls: NullsPlace): Expression {
  return sql`${value} ${direction} NULLS ${nulls === 'first' ? sql`FIRST` : sql`LAST`}`;
}
