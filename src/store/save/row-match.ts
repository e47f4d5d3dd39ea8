import type { EntityType } from '../../model/model';
import type { ColumnSlot } from '../../model/row-layout';
import type { MappedTable } from '../../relational/schema/mapped-table';
import { boundConstant } from '../../sql/column-codec';
import { equalsAnyRow, rowCountShape } from '../../sql/conditions';
import { list, sql, tableNode } from '../../sql/expressions';
import type { Expression, SelectNode } from '../../sql/nodes';
import { columnOf, operandOf, type Operand } from '../../sql/operand';
import type { Executor } from '../../sql/query-dialect';
import type { Write } from '../../tracking/ordering/write';
import { keyInRow, keyOfValues, pick } from '../../tracking/state/snapshot-value';
import { isExact, type DbValue } from '../../values/db-value';
import { SelectList } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { comparedTokens, type Batch } from './batches';
import { parentGuardOf, type Alternative } from './parent-guard';
import { TooManyRows } from './write-problems';

/** Finds the stored rows of a batch: by their keys, and by their class, concurrency tokens and parents as those were loaded. */
export class RowMatch {
  readonly table: MappedTable;
  readonly #keySlots: readonly ColumnSlot[];
  readonly #tokenSlots: readonly ColumnSlot[];
  /** Tokens that were null when loaded. `=` never matches null, so they are tested with `IS NULL`. */
  readonly #nullTokenSlots: readonly ColumnSlot[];
  readonly #parentGuard: readonly Alternative[];
  /** The subclass that the rows must have. An attached object may have the key of another class's row. */
  readonly #subclass: EntityType | undefined;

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
    this.#parentGuard = parentGuardOf(batch.writes);
    this.#subclass = first.isFirst && layout.type.baseType ? layout.type : undefined;
  }

  /** Whether a row that still exists may fail to match. */
  get comparesValues(): boolean {
    const count = this.#tokenSlots.length + this.#nullTokenSlots.length + this.#parentGuard.length;
    return count > 0 || this.#subclass !== undefined;
  }

  /** The shape of a statement that uses `conditions`. */
  get shape(): string {
    const width = this.#keySlots.length + this.#tokenSlots.length;
    const { dialect } = this.context;
    let shape = `${this.batch.shape} ${rowCountShape(dialect, width, this.batch.writes.length)}`;
    for (const { slots, rows } of this.#parentGuard) {
      shape += ` or ${slots.map(({ index }) => index).join()} ${rowCountShape(dialect, slots.length, rows.length)}`;
    }
    return shape;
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

  /** All the arguments of a `DELETE` or a `SELECT` that uses `conditions`. */
  arguments(): DbValue[][][] {
    return [this.rows(), ...this.#parentGuard.map(({ rows }) => rows)];
  }

  operands(alias?: string): Operand[] {
    const values = this.valuesOf(this.batch.writes[0]!);
    return this.context.codecsOf([...this.#keySlots, ...this.#tokenSlots]).map((codec, position) => {
      const purpose = position < this.#keySlots.length ? 'key' : 'token';
      return operandOf(codec, alias, isExact(values[position]) ? 'exact' : purpose);
    });
  }

  /** The conditions that are the same for every row, and take no argument. */
  fixedConditions(alias?: string): Expression[] {
    const { context } = this;
    const conditions = context
      .codecsOf(this.#nullTokenSlots)
      .map((codec) => sql`${columnOf(codec, alias)} IS NULL`);
    if (!this.#subclass) return conditions;
    const { expression, comparison } = operandOf(
      context.codecOf(this.#subclass.discriminator!),
      alias,
      'key',
    );
    const values = [...context.readerOf(this.#subclass).classes.keys()].map((value) =>
      boundConstant(comparison, value as string | number),
    );
    return [...conditions, sql`${expression} IN (${list(values)})`];
  }

  conditions(alias?: string): Expression[] {
    const rows = { position: 0, count: this.batch.writes.length };
    return [
      equalsAnyRow(this.context.dialect, this.operands(alias), rows),
      ...this.fixedConditions(alias),
      ...this.#parentConditions(alias),
    ];
  }

  #parentConditions(alias?: string): Expression[] {
    const { context } = this;
    const alternatives = this.#parentGuard.map(({ slots, rows }, at) => {
      const operands = context
        .codecsOf(slots)
        .map((codec, position) => operandOf(codec, alias, isExact(rows[0]![position]) ? 'exact' : 'key'));
      return sql`(${equalsAnyRow(context.dialect, operands, { position: at + 1, count: rows.length })})`;
    });
    // `IS TRUE` keeps the database from searching the foreign key's index. The primary key finds the rows faster.
    return alternatives.length > 0 ? [sql`(${list(alternatives, ' OR ')}) IS TRUE`] : [];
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
    const { rows } = await executor.runShape(shape, build, this.arguments());
    const found = new Map(rows.map((row) => [keyOfValues(this.#keySlots, key.read(row)), row]));
    if (found.size < rows.length) throw new TooManyRows();
    const names = selected.names.slice(this.#keySlots.length);
    return this.batch.writes.map(({ change }) => {
      const row = found.get(keyInRow(this.#keySlots, change.row));
      return row && names.map((name) => row[name]);
    });
  }
}
