import type { Cell } from '../../model/db-value';
import type { Query } from '../../sql/statements/query-dialect';
import type { Table } from '../../sql/schema/relational-schema';
import type { Slot } from '../../model/row-layout';
import { keyInRow, keyOfReadings, pick, type KeyValue } from '../../tracking/state/snapshot-value';
import type { Write } from '../../tracking/ordering/write';
import { tokensOf } from './batches';
import type { Compared, Mapping } from '../store-context';
import { cellReader } from '../query/row-reader';
import { Statement } from '../statement';

/** Finds the rows of writes that share a statement: by key, and by the tokens as they were loaded. */
export class RowMatch {
  readonly table: Table;
  readonly operands: readonly Compared[];
  /** The tests on tokens that were null, which no `=` matches. */
  readonly conditions: readonly string[];
  readonly #keySlots: readonly Slot[];
  readonly #tokenSlots: readonly Slot[];

  /** `prefix` is the table's alias and a dot, or nothing. */
  constructor(
    private readonly mapping: Mapping,
    private readonly writes: readonly Write[],
    prefix: string,
  ) {
    const first = writes[0]!;
    const { layout, original, type } = first.change.entry;
    const tokens = first.kind === 'insert' ? [] : tokensOf(first);
    const nullTokens = tokens.filter(({ index }) => original![index] === null);
    this.table = mapping.schema.tableOf(type);
    this.#keySlots = layout.primaryKey.slots;
    this.#tokenSlots = tokens.filter((slot) => !nullTokens.includes(slot));
    this.operands = [
      ...this.#keySlots.map(({ property }) => mapping.compared(property, prefix)),
      ...this.#tokenSlots.map(({ property }) => mapping.compared(property, prefix, 'concurrency')),
    ];
    this.conditions = mapping.columnsOf(nullTokens).map(({ sql }) => `${prefix}${sql} IS NULL`);
  }

  cellsOf({ change: { row, entry } }: Write): Cell[] {
    const key = pick(this.#keySlots, row as Cell[]);
    return this.#tokenSlots.length === 0
      ? key
      : [...key, ...pick(this.#tokenSlots, entry.original as Cell[])];
  }

  condition(statement: Statement): string {
    const rows = this.writes.map((write) => this.cellsOf(write));
    return [statement.isAnyOf(this.operands, rows), ...this.conditions].join(' AND ');
  }

  /** Reads some slots of each write's row, or `undefined` where no row matches. The prefix must be `t.`. */
  async select(query: Query, slots: readonly Slot[], suffix = ''): Promise<(Cell[] | undefined)[]> {
    const { queries } = this.mapping;
    const statement = new Statement(queries);
    const reader = cellReader(queries, this.mapping.columnsOf([...this.#keySlots, ...slots]), 't');
    const sql = `SELECT ${reader.sql} FROM ${this.table.sql} AS t WHERE ${this.condition(statement)}${suffix}`;
    const found = new Map<KeyValue, Cell[]>();
    for (const cells of (await query(sql, statement.parameters)).rows.map(reader.read)) {
      const key = cells.splice(0, this.#keySlots.length);
      found.set(keyOfReadings(this.#keySlots, key), cells);
    }
    return this.writes.map(({ change }) => found.get(keyInRow(this.#keySlots, change.row)));
  }
}
