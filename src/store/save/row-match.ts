import { propertiesOf, type ColumnSlot, type EntityType, type Property } from '../../model';
import {
  columnOf,
  type ComparisonPurpose,
  type Executor,
  type Expression,
  type RowsArgument,
  type SelectNode,
  type TableNode,
} from '../../sql';
import { keyInRow, keyOfValues, pick, type Write } from '../../tracking';
import { isExact, type DbValue } from '../../values/db-value';
import { AliasedTable } from '../conditions/aliased-table';
import { any, withRoundedCounts, type Condition, type ListCondition } from '../conditions/condition';
import { ConditionBuilder } from '../conditions/condition-builder';
import { SelectList, type RawRow } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { comparedTokens } from './batches';
import { parentGuardOf, type Alternative } from './parent-guard';
import { TooManyRows } from './write-problems';

/** What a statement needs to find some rows of one class. It is a part of the statement's plan. */
export interface MatchPlan {
  readonly context: StoreContext;
  readonly type: EntityType;
  /** Compares the rows in one of the statement's arguments. */
  readonly keys: ListCondition;
  readonly others: readonly Condition[];
}

/** The table of a match under an alias, and the conditions that are not about `keys`. */
export function matchedTable(
  { context, type, others }: MatchPlan,
  alias?: string,
): { table: AliasedTable; others: Expression[] } {
  const table = new AliasedTable(context, type, alias);
  const conditions = new ConditionBuilder(context);
  return { table, others: others.map((condition) => conditions.build(table, condition)) };
}

export function matchedRows(plan: MatchPlan, alias?: string): { table: TableNode; where: Expression[] } {
  const { table, others } = matchedTable(plan, alias);
  return { table: table.source(), where: [table.isInList(plan.keys), ...others] };
}

export interface SelectMatchedPlan {
  readonly match: MatchPlan;
  readonly properties: readonly Property[];
  readonly locksRows: boolean;
}

/** Selects some properties of the matched rows, as a `SelectList` with the alias `t` reads them. */
export function selectMatched({ match, properties, locksRows }: SelectMatchedPlan): SelectNode {
  const { table, where } = matchedRows(match, 't');
  // Rows are locked in the order in which they are found.
  const orderBy = locksRows
    ? match.type.primaryKey.map((part) => columnOf(match.context.codecOf(part), 't'))
    : [];
  const list = new SelectList(
    properties.map((property) => match.context.codecOf(property)),
    't',
  );
  return { kind: 'select', columns: list.expressions(), from: table, where, orderBy, locksRows };
}

/** Finds the stored rows of a batch: by their keys, and by their class, concurrency tokens and parents as those were loaded. */
export class RowMatch {
  /** The plan for exactly as many rows as the batch has. */
  readonly exactPlan: MatchPlan;
  readonly #keySlots: readonly ColumnSlot[];
  readonly #tokenSlots: readonly ColumnSlot[];
  readonly #parentGuard: readonly Alternative[];

  constructor(
    private readonly context: StoreContext,
    private readonly writes: readonly Write[],
  ) {
    const first = writes[0]!;
    const { layout, original } = first.change;
    const { type } = layout;
    const tokens = comparedTokens(first);
    this.#keySlots = layout.primaryKey.slots;
    this.#tokenSlots = tokens.filter(({ index }) => original![index] !== null);
    this.#parentGuard = parentGuardOf(writes);
    // `=` never matches null.
    const others = tokens
      .filter(({ index }) => original![index] === null)
      .map(({ property }): Condition => ({ kind: 'null', property }));
    // An attached object may have the key of another class's row.
    if (first.isFirst && type.baseType) others.push({ kind: 'class', type });
    if (this.#parentGuard.length > 0) others.push(this.#hasSameParent());
    const keys = this.#list([...this.#keySlots, ...this.#tokenSlots], this.valuesOf(first), {
      position: 0,
      count: writes.length,
    });
    this.exactPlan = { context, type, keys, others };
  }

  /** The plan of a statement that compares the rows as a list. Batches of many sizes share it. */
  get plan(): MatchPlan {
    return { ...this.exactPlan, keys: withRoundedCounts(this.context, this.exactPlan.keys) as ListCondition };
  }

  /** Whether a row that still exists may fail to match. */
  get comparesValues(): boolean {
    return this.#tokenSlots.length + this.exactPlan.others.length > 0;
  }

  /** The values that identify one write's row, in the order of the plan's keys. */
  valuesOf({ change: { row, original } }: Write): DbValue[] {
    const key = pick(this.#keySlots, row as DbValue[]);
    return this.#tokenSlots.length === 0 ? key : [...key, ...pick(this.#tokenSlots, original as DbValue[])];
  }

  /** The first arguments of a statement that uses the plan. */
  arguments(): DbValue[][][] {
    return [this.writes.map((write) => this.valuesOf(write)), ...this.#parentGuard.map(({ rows }) => rows)];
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
    const selected = [...this.#keySlots, ...slots];
    const rows = await this.#selectRows(executor, selected, locksRows);
    const key = new SelectList(this.context.codecsOf(this.#keySlots), 't');
    const found = new Map(rows.map((row) => [keyOfValues(this.#keySlots, key.read(row)), row]));
    if (found.size < rows.length) throw new TooManyRows(this.exactPlan.type);
    const names = new SelectList(this.context.codecsOf(selected), 't').names.slice(this.#keySlots.length);
    return this.writes.map(({ change }) => {
      const row = found.get(keyInRow(this.#keySlots, change.row));
      return row && names.map((name) => row[name]);
    });
  }

  /** Locks the rows that match, and gives their number. */
  async countAndLock(executor: Executor): Promise<number> {
    return (await this.#selectRows(executor, this.#keySlots, true)).length;
  }

  async #selectRows(
    executor: Executor,
    slots: readonly ColumnSlot[],
    locksRows: boolean,
  ): Promise<readonly RawRow[]> {
    const plan = { match: this.plan, properties: propertiesOf(slots), locksRows };
    return (await executor.runCached(selectMatched, plan, this.arguments())).rows;
  }

  /** The primary key finds the rows faster than the index of a foreign key would. */
  #hasSameParent(): Condition {
    const alternatives = this.#parentGuard.map(({ slots, rows }, at) =>
      this.#list(slots, rows[0]!, { position: at + 1, count: rows.length }),
    );
    return withRoundedCounts(this.context, { kind: 'unindexed', condition: any(alternatives) });
  }

  /** `values` are those of the first row. The rows of one batch are compared alike. */
  #list(slots: readonly ColumnSlot[], values: readonly DbValue[], rows: RowsArgument): ListCondition {
    const usual = (slot: ColumnSlot): ComparisonPurpose =>
      this.#tokenSlots.includes(slot) ? 'token' : 'key';
    const purposes = slots.map((slot, at) => (isExact(values[at]) ? 'exact' : usual(slot)));
    return { kind: 'list', properties: propertiesOf(slots), purposes, rows };
  }
}
