import { isExact, type DbValue } from '../../model/db-value';
import type { ColumnSlot } from '../../model/row-layout';
import type { TableMapping } from '../../sql/schema/mappings';
import { equalsAnyRow, rowCountShape } from '../../sql/statements/conditions';
import { sql, tableNode } from '../../sql/statements/expressions';
import type { Expression, SelectNode } from '../../sql/statements/nodes';
import { columnOf, operandOf, type Operand } from '../../sql/statements/operand';
import type { Executor } from '../../sql/statements/query-dialect';
import { keyInRow, keyOfValues, pick, type Write } from '../../tracking';
import { SelectList } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { comparedTokens, type Batch } from './batches';
import { TooManyRows } from './write-problems';

/** Finds the stored rows of a batch: by their keys, and by their concurrency tokens as those were loaded. */
export class RowMatch {
  readonly table: TableMapping;
  readonly #keySlots: readonly ColumnSlot[];
  readonly #tokenSlots: readonly ColumnSlot[];
  /** Tokens that were null when loaded. `=` never matches null, so they are tested with `IS NULL`. */
  readonly #nullTokenSlots: readonly ColumnSlot[];

  constructor(
    private readonly context: StoreContext,
    private readonly batch: Batch,
  ) {
    const first = batch.writes[0]!;
    const { layout, original } = first.change;
    this.table = context.mapping.tableOf(layout.type);
    this.#keySlots = layout.primaryKey.slots;
    const tokens = comparedTokens(first);
    this.#tokenSlots = tokens.filter(({ index }) => original![index] !== null);
    this.#nullTokenSlots = tokens.filter(({ index }) => original![index] === null);
  }

  /** The shape of a statement that uses `conditions`. */
  get shape(): string {
    const width = this.#keySlots.length + this.#tokenSlots.length;
    return `${this.batch.shape} ${rowCountShape(this.context.dialect, width, this.batch.writes.length)}`;
  }

  /** The values that identify one write's row, in the order of `operands`. */
  valuesOf({ change: { row, original } }: Write): DbValue[] {
    const key = pick(this.#keySlots, row as DbValue[]);
    return this.#tokenSlots.length === 0 ? key : [...key, ...pick(this.#tokenSlots, original as DbValue[])];
  }

  /** The first argument of a statement that uses `conditions`. */
  rows(): DbValue[][] {
    return this.batch.writes.map((write) => this.valuesOf(write));
  }

  operands(alias?: string): Operand[] {
    const values = this.valuesOf(this.batch.writes[0]!);
    return this.context.codecsOf([...this.#keySlots, ...this.#tokenSlots]).map((codec, position) => {
      const purpose = position < this.#keySlots.length ? 'key' : 'token';
      return operandOf(codec, alias, isExact(values[position]) ? 'exact' : purpose);
    });
  }

  nullTokenConditions(alias?: string): Expression[] {
    return this.context.codecsOf(this.#nullTokenSlots).map((codec) => sql`${columnOf(codec, alias)} IS NULL`);
  }

  conditions(alias?: string): Expression[] {
    const rows = { position: 0, count: this.batch.writes.length };
    return [
      equalsAnyRow(this.context.dialect, this.operands(alias), rows),
      ...this.nullTokenConditions(alias),
    ];
  }

  /**
   * Selects some slots of each write's row. The result for a write is `undefined` if no row matches it. Otherwise it
   * has what the driver gave for each slot.
   *
   * @throws TooManyRows if two rows have one key.
   */
  async select(
    executor: Executor,
    slots: readonly ColumnSlot[],
    locksRows = false,
  ): Promise<(unknown[] | undefined)[]> {
    const key = new SelectList(this.context.codecsOf(this.#keySlots), 't');
    const selected = new SelectList(this.context.codecsOf([...this.#keySlots, ...slots]), 't');
    const build = (): SelectNode => ({
      kind: 'select',
      columns: selected.expressions(),
      from: tableNode(this.table, 't'),
      where: this.conditions('t'),
      locksRows,
    });
    const shape = `select ${slots.map(({ index }) => index).join()} ${locksRows} ${this.shape}`;
    const { rows } = await executor.runShape(shape, build, [this.rows()]);
    const found = new Map(rows.map((row) => [keyOfValues(this.#keySlots, key.read(row)), row]));
    if (found.size < rows.length) throw new TooManyRows();
    const names = selected.names.slice(this.#keySlots.length);
    return this.batch.writes.map(({ change }) => {
      const row = found.get(keyInRow(this.#keySlots, change.row));
      return row && names.map((name) => row[name]);
    });
  }
}
