import type { DbValue } from '../model/db-value';
import type { QueryDialect } from '../sql/statements/query-dialect';
import type { Column } from '../sql/schema/relational-schema';
import type { Compared } from './store-context';

/** Keeps a statement well within the size of packet that servers accept by default. */
const MOST_KEYS = 100_000;

/** Collects one statement's parameters. Call it in the order in which its results stand in the SQL. */
export class Statement {
  readonly parameters: unknown[] = [];

  constructor(private readonly queries: QueryDialect) {}

  bind({ type }: Pick<Column, 'type'>, cell: DbValue): string {
    return this.queries.bind(this.parameters, type, cell);
  }

  bindCompared(operand: Compared, cell: DbValue): string {
    return this.bind(operand, cell === null ? null : operand.value(cell));
  }

  /** A condition that holds where the operands equal one of the rows. No cell may be null. */
  isAnyOf(operands: readonly Compared[], rows: readonly (readonly DbValue[])[]): string {
    const bindAll = (row: readonly DbValue[]): string[] =>
      operands.map((operand, position) => this.bindCompared(operand, row[position]!));
    if (rows.length === 1) {
      return bindAll(rows[0]!)
        .map((value, position) => `${operands[position]!.sql} = ${value}`)
        .join(' AND ');
    }
    if (operands.length > 1) {
      return this.queries.isAnyRowOf(
        operands,
        rows.map((row) => bindAll(row).join(', ')),
      );
    }
    const operand = operands[0]!;
    const cells = rows.map(([cell]) => operand.value(cell!));
    return this.queries.isAnyOf(this.parameters, operand.sql, operand.type, cells);
  }
}

/** How many keys of that many columns one `isAnyOf` takes. Single ones do not count as parameters. */
export function keysPerStatement({ maxParameters }: QueryDialect, width: number): number {
  // The margin leaves room for a statement's other parameters.
  return width === 1 ? MOST_KEYS : Math.floor((maxParameters * 0.9) / width);
}
