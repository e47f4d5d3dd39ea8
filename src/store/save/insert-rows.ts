import type { DbValue } from '../../model/db-value';
import { memberText } from '../../model/describe';
import type { Query, QueryResult } from '../../sql/statements/query-dialect';
import { columnList, type Column, type Table } from '../../sql/schema/relational-schema';
import type { ColumnSlot } from '../../model/row-layout';
import type { Write } from '../../tracking';
import { cellOf } from './batches';
import type { StoreContext } from '../store-context';
import { RowMatch } from './row-match';
import { readCell } from '../query/row-reader';
import { Statement } from '../statement';

/** Inserts rows that give the same columns, and writes into each what the database generated for it. */
export class InsertRows {
  readonly #table: Table;
  readonly #given: readonly ColumnSlot[];
  readonly #generated: readonly ColumnSlot[];

  constructor(
    private readonly mapping: StoreContext,
    private readonly query: Query,
    private readonly writes: readonly Write[],
  ) {
    const first = writes[0]!;
    this.#table = mapping.schema.tableOf(first.change.layout.type);
    this.#given = first.slots.filter((slot) => cellOf(first, slot) !== undefined);
    this.#generated = first.slots.filter((slot) => cellOf(first, slot) === undefined);
  }

  async run(): Promise<void> {
    const primaryKey = this.writes[0]!.change.layout.primaryKey.slots;
    const [key, ...otherKeys] = this.#generated.filter((slot) => primaryKey.includes(slot));
    if (key && (otherKeys.length > 0 || key.property.generation !== 'increment')) {
      await this.#insertOneByOne();
    } else {
      await (key ? this.#insertAndNumber(key) : this.#insert(this.writes));
      await this.#readBack(this.#generated.filter((slot) => slot !== key));
    }
    await this.#advanceCounters();
  }

  /** Nothing says which row of a `RETURNING` is which, so a key that a default makes needs a statement a row. */
  async #insertOneByOne(): Promise<void> {
    const { queries } = this.mapping;
    const columns = this.mapping.columnsOf(this.#generated);
    const items = columns.map(({ type, sql }, position) => `${queries.select(type, sql)} AS c${position}`);
    for (const write of this.writes) {
      const { rows } = await this.#insert([write], undefined, `RETURNING ${items.join(', ')}`);
      this.#generated.forEach((slot, position) => this.#receive(write, slot, rows[0]?.[`c${position}`]));
    }
  }

  async #insertAndNumber(slot: ColumnSlot): Promise<void> {
    const column = this.mapping.schema.columnOf(slot.property);
    const keys = await this.mapping.queries.insertAndNumber({
      column,
      rows: this.writes,
      query: this.query,
      insert: (rows, values, suffix) => this.#insert(rows, { column, values }, suffix),
    });
    const isComplete = keys.length === this.writes.length;
    this.writes.forEach((write, position) =>
      this.#receive(write, slot, isComplete ? keys[position] : undefined),
    );
  }

  #receive({ change }: Write, { index, property }: ColumnSlot, raw: unknown): void {
    if (raw === undefined || (raw === null && property.isKey)) {
      throw new Error(
        `it generated no value for ${memberText(property)}. Give the key a value, or have the column make one`,
      );
    }
    change.row[index] = readCell(this.mapping.queries, this.mapping.schema.columnOf(property), raw);
  }

  #insert(
    writes: readonly Write[],
    key?: { column: Column; values: string | readonly bigint[] },
    suffix = '',
  ): Promise<QueryResult> {
    const { queries } = this.mapping;
    const given = this.mapping.columnsOf(this.#given);
    const columns = key ? [key.column, ...given] : given;
    if (columns.length === 0) {
      return this.query(`INSERT INTO ${this.#table.sql} ${queries.defaultRow} ${suffix}`);
    }

    const statement = new Statement(queries);
    const rows = writes.map((write, position) => {
      const keyValue = key && (typeof key.values === 'string' ? key.values : String(key.values[position]));
      const values = keyValue === undefined ? [] : [keyValue];
      this.#given.forEach((slot, at) =>
        values.push(statement.bind(given[at]!, cellOf(write, slot) as DbValue)),
      );
      return values.join(', ');
    });
    const override = typeof key?.values === 'object' ? queries.overrideNumbering : '';
    const sql = `INSERT INTO ${this.#table.sql} (${columnList(columns)}) ${override}VALUES (${rows.join('), (')}) ${suffix}`;
    return this.query(sql.trimEnd(), statement.parameters);
  }

  async #readBack(slots: readonly ColumnSlot[]): Promise<void> {
    if (slots.length === 0) return;
    const rows = await new RowMatch(this.mapping, this.writes, 't.').select(this.query, slots);
    this.writes.forEach(({ change }, position) => {
      const cells = rows[position];
      if (!cells) throw new Error('it stored the row under another key, so its defaults cannot be read');
      slots.forEach(({ index }, at) => (change.row[index] = cells[at]));
    });
  }

  async #advanceCounters(): Promise<void> {
    const { advanceCounter } = this.mapping.queries;
    for (const { index, property } of this.#given) {
      if (!advanceCounter || property.generation !== 'increment') continue;
      const keys = this.writes.map(({ change }) => BigInt((change.row[index] ?? 0) as number | bigint));
      const highest = keys.reduce((a, b) => (a > b ? a : b));
      await advanceCounter(this.query, this.mapping.schema.columnOf(property), highest);
    }
  }
}
