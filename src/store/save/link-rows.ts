import { describeFailure, StatementFailure } from '../../connection';
import { propertiesOf, type ColumnSlot } from '../../model';
import { command, type Executor, type SelectNode } from '../../sql';
import { keyInRow, pick, type KeyValue, type RowChange, type Write } from '../../tracking';
import { groupBy } from '../../util/collections';
import type { DbValue } from '../../values/db-value';
import { inList, type TypeFilter } from '../conditions/condition';
import { ConditionBuilder } from '../conditions/condition-builder';
import { mayHideRows, NO_FILTERS, type SessionFilters } from '../query/query-filters';
import { SelectList } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { setStoredValue } from './adjust-values';
import type { Batch } from './batches';
import { selectMatched, type MatchPlan, type SelectMatchedPlan } from './row-match';
import { deleteMatched } from './update-and-delete-rows';

const SAVEPOINT = command('SAVEPOINT relata_link');
const ROLLBACK = command('ROLLBACK TO SAVEPOINT relata_link');
const RELEASE = command('RELEASE SAVEPOINT relata_link');

/** Writes the join rows of `link` and `unlink`, which may or may not be stored already. It finds them by their pair. */
export class LinkRowWriter {
  readonly #pairSlots: readonly ColumnSlot[];

  constructor(
    private readonly context: StoreContext,
    private readonly executor: Executor,
    private readonly batch: Batch,
  ) {
    this.#pairSlots = batch.writes[0]!.change.pairSlots!;
  }

  /** Inserts the pairs that are not joined yet, by calling `insert`. A row that the filters hide joins nothing. */
  async insertMissing(filters: SessionFilters, insert: (batch: Batch) => Promise<void>): Promise<void> {
    const { writes } = this.batch;
    const stored = await this.#select(writes, filters, false);
    const missing = writes.filter(
      ({ change }) => !takeStoredRow(change, stored.get(this.#pairOf(change))?.[0]),
    );
    if (missing.length === 0 || !(await this.#uniqueViolationOf(() => insert({ writes: missing })))) {
      return;
    }

    // Another transaction has joined one of the pairs since the SELECT. Inserting them one by one shows which.
    for (const write of missing) {
      const violation = await this.#uniqueViolationOf(() => insert({ writes: [write] }));
      if (violation && !(await this.#isJoinedByNow(write, filters))) throw violation;
    }
  }

  async deleteExisting(): Promise<void> {
    const { writes } = this.batch;
    const stored = writes.length > 1 ? await this.#select(writes, NO_FILTERS, false) : undefined;
    let unassigned = Number(
      (await this.executor.runCached(deleteMatched, { match: this.#match(writes) }, [this.#pairsOf(writes)]))
        .numAffectedRows,
    );
    for (const { change } of writes) {
      // A join class with a key of its own may have several rows, and several changes, for one pair.
      change.rowsWritten = Math.min(unassigned, stored?.get(this.#pairOf(change))?.splice(0).length ?? 0);
      unassigned -= change.rowsWritten;
    }
    writes[0]!.change.rowsWritten += unassigned;
  }

  async #isJoinedByNow(write: Write, filters: SessionFilters): Promise<boolean> {
    const { change } = write;
    if (change.layout.slots.length === this.#pairSlots.length && !mayHideRows(filters, change.layout.type)) {
      return takeStoredRow(change, change.row as DbValue[]);
    }
    // Only a locking read is sure to see a row that was committed after this transaction began.
    const [rows] = (await this.#select([write], filters, true)).values();
    return takeStoredRow(change, rows?.[0]);
  }

  /** Runs a write under a savepoint, because on PostgreSQL a failed statement would otherwise end the transaction. */
  async #uniqueViolationOf(write: () => Promise<void>): Promise<StatementFailure | undefined> {
    let violation: StatementFailure | undefined;
    await this.executor.run(SAVEPOINT);
    try {
      await write();
    } catch (error) {
      if (
        !(error instanceof StatementFailure) ||
        describeFailure(this.context.dialect, error).reason !== 'unique'
      ) {
        throw error;
      }
      violation = error;
      await this.executor.run(ROLLBACK);
    }
    await this.executor.run(RELEASE);
    return violation;
  }

  /** The whole stored rows of some writes, by pair. */
  async #select(
    writes: readonly Write[],
    { filters, args }: SessionFilters,
    locksRows: boolean,
  ): Promise<Map<KeyValue, DbValue[][]>> {
    const { slots } = writes[0]!.change.layout;
    const list = new SelectList(this.context.codecsOf(slots), 't');
    const plan = {
      match: this.#match(writes, args.length),
      properties: propertiesOf(slots),
      locksRows,
      filters,
    };
    const { rows } = await this.executor.runCached(selectVisible, plan, [...args, this.#pairsOf(writes)]);
    return groupBy(
      rows.map((row) => list.read(row)),
      (row) => keyInRow(this.#pairSlots, row),
    );
  }

  /** `position` is that of the pairs among the statement's arguments. */
  #match(writes: readonly Write[], position = 0): MatchPlan {
    const keys = inList(propertiesOf(this.#pairSlots), { position, count: writes.length }, 'key');
    return { context: this.context, type: writes[0]!.change.layout.type, keys, others: [] };
  }

  #pairsOf(writes: readonly Write[]): DbValue[][] {
    return writes.map(({ change }) => pick(this.#pairSlots, change.row as DbValue[]));
  }

  #pairOf(change: RowChange): KeyValue {
    return keyInRow(this.#pairSlots, change.row);
  }
}

function selectVisible(plan: SelectMatchedPlan & { filters: readonly TypeFilter[] }): SelectNode {
  const select = selectMatched(plan);
  const conditions = new ConditionBuilder(plan.match.context, plan.filters);
  return {
    ...select,
    where: [...select.where!, ...conditions.matching(conditions.table(plan.match.type, 't'))],
  };
}

/** If the pair has a stored row, nothing is written, and the join entity gets that row's values. */
function takeStoredRow(change: RowChange, stored: readonly DbValue[] | undefined): boolean {
  if (!stored) return false;
  change.rowsWritten = 0;
  for (const slot of change.layout.slots) {
    if (!change.pairSlots!.includes(slot)) setStoredValue(change, slot, stored[slot.index]!);
  }
  return true;
}
