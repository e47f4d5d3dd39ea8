import type { DbValue } from '../../model/db-value';
import type { Query } from '../../sql/statements/query-dialect';
import type { Table } from '../../sql/schema/relational-schema';
import type { ColumnSlot } from '../../model/row-layout';
import { keyInRow, keyOfValues, pick, type KeyValue } from '../../tracking';
import type { Write } from '../../tracking';
import { tokensOf } from './batches';
import type { Compared, StoreContext } from '../store-context';
import { cellReader } from '../query/row-reader';
import { Statement } from '../statement';

/** Finds the rows of writes that share a statement: by key, and by the tokens as they were loaded. */
export class RowMatch {
  readonly table: Table;
  readonly operands: readonly Compared[];
  /** The tests on tokens that were null, which no `=` matches. */
  readonly conditions: readonly string[];
  readonly #keySlots: readonly ColumnSlot[];
  readonly #tokenSlots: readonly ColumnSlot[];

  /** `prefix` is the table's alias and a dot, or nothing. */
  constructor(
    private readonly mapping: StoreContext,
    private readonly writes: readonly Write[],
    prefix: string,
  ) {
    const first = writes[0]!;
    const { layout, original } = first.change;
    const tokens = first.kind === 'insert' ? [] : tokensOf(first);
    const nullTokens = tokens.filter(({ index }) => original![index] === null);
    this.table = mapping.schema.tableOf(layout.type);
    this.#keySlots = layout.primaryKey.slots;
    this.#tokenSlots = tokens.filter((slot) => !nullTokens.includes(slot));
    this.operands = [
      ...this.#keySlots.map(({ property }) => mapping.compared(property, prefix)),
      ...this.#tokenSlots.map(({ property }) => mapping.compared(property, prefix, 'concurrency')),
    ];
    this.conditions = mapping.columnsOf(nullTokens).map(({ sql }) => `${prefix}${sql} IS NULL`);
  }

  cellsOf({ change: { row, original } }: Write): DbValue[] {
    const key = pick(this.#keySlots, row as DbValue[]);
    return this.#tokenSlots.length === 0 ? key : [...key, ...pick(this.#tokenSlots, original as DbValue[])];
  }

  condition(statement: Statement): string {
    const rows = this.writes.map((write) => this.cellsOf(write));
    return [statement.isAnyOf(this.operands, rows), ...this.conditions].join(' AND ');
  }

  /** Reads some slots of each write's row, or `undefined` where no row matches. The prefix must be `t.`. */
  async select(query: Query, slots: readonly ColumnSlot[], suffix = ''): Promise<(DbValue[] | undefined)[]> {
    const { queries } = this.mapping;
    const statement = new Statement(queries);
    const reader = cellReader(queries, this.mapping.columnsOf([...this.#keySlots, ...slots]), 't');
    const sql = `SELECT ${reader.sql} FROM ${this.table.sql} AS t WHERE ${this.condition(statement)}${suffix}`;
    const found = new Map<KeyValue, DbValue[]>();
    for (const cells of (await query(sql, statement.parameters)).rows.map(reader.read)) {
      const key = cells.splice(0, this.#keySlots.length);
      found.set(keyOfValues(this.#keySlots, key), cells);
    }
    return this.writes.map(({ change }) => found.get(keyInRow(this.#keySlots, change.row)));
  }
}
