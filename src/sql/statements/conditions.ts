import { bound } from './column-codec';
import { forEachRow, list, sql, type RowsArgument } from './expressions';
import type { Expression } from './nodes';
import type { Operand } from './operand';
import type { QueryDialect } from './query-dialect';

/** Keeps a statement well within the packet size that servers accept by default. */
const MOST_KEYS = 100_000;

/** A condition that holds where the operands equal one of the rows. There must be a row, and no value may be null. */
export function equalsAnyRow(
  dialect: QueryDialect,
  operands: readonly Operand[],
  rows: RowsArgument,
): Expression {
  if (rows.count > 1) {
    return operands.length === 1 ? dialect.isInList(operands[0]!, rows) : dialect.isInRows(operands, rows);
  }
  const equalities = operands.map(
    ({ expression, comparison }, position) => sql`${expression} = ${bound(comparison, position)}`,
  );
  return forEachRow(rows, list(equalities, ' AND '));
}

/** What the number of rows adds to the shape of a statement that uses `equalsAnyRow`. */
export function rowCountShape(dialect: QueryDialect, width: number, count: number): number {
  return width === 1 && dialect.sendsListAsOneParameter ? Math.min(count, 2) : count;
}

/** How many rows of that many columns one `equalsAnyRow` takes. */
export function keysPerStatement({ maxParameters }: QueryDialect, width: number): number {
  // The margin leaves room for the statement's other parameters.
  return width === 1 ? MOST_KEYS : Math.floor((maxParameters * 0.9) / width);
}
