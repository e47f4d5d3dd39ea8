import { cascadesIntoItself } from '../../relational';
import type { Executor } from '../../sql';
import { copyNewPrincipalKeys, type RowChange, type StoredRowCheck, type Write } from '../../tracking';
import type { SessionFilters } from '../query/query-filters';
import type { StoreContext } from '../store-context';
import { adjustValues } from './adjust-values';
import { intoBatches, type Batch } from './batches';
import { checkRows, isCheckedByFirstWrite } from './check-rows';
import { ForeignKeyGuard } from './foreign-key-guard';
import { CycleInserter } from './insert-cycles';
import { RowInserter } from './insert-rows';
import { LinkRowWriter } from './link-rows';
import { ReadBack } from './read-back';
import { RowMatch } from './row-match';
import { updateRows } from './update-and-delete-rows';
import { RowsNotMatched, TooManyRows } from './write-problems';
import { writeRulesOf, type WriteRules } from './write-rules';

/** How far a save has got, which its error needs to know. */
export interface SaveProgress {
  /** The batch whose statement is running. */
  batch?: Batch;
  /** A table with no transactions, in which this save may have changed rows. */
  tableWithoutRollback?: string;
  isCommitting?: boolean;
}

/** A change set in the order in which it is run. */
export interface OrderedSave {
  readonly checks: readonly StoredRowCheck[][];
  /** Each step must finish before the next starts. */
  readonly steps: readonly Write[][];
}

/** Runs the statements of one change set, inside a transaction that the caller has opened. */
export class ChangeSetWriter {
  readonly #readBack: ReadBack;
  readonly #foreignKeys: ForeignKeyGuard;

  constructor(
    private readonly context: StoreContext,
    private readonly executor: Executor,
    private readonly filters: SessionFilters,
    private readonly progress: SaveProgress,
  ) {
    this.#readBack = new ReadBack(context, executor);
    this.#foreignKeys = new ForeignKeyGuard(context, executor);
  }

  async write({ checks, steps }: OrderedSave): Promise<void> {
    if (!isCheckedByFirstWrite(checks, steps[0]![0]!)) {
      for (const ofClass of checks) await checkRows(this.context, this.executor, ofClass);
    }
    for (const step of steps) {
      if (this.#hasUnreliableCount(step)) await this.#checkAndLock(step);
    }
    for (const step of steps) {
      if (step[0]!.kind !== 'delete') this.#prepare(step);
      if (step[0]!.cycle !== undefined) await this.#insertCycles(step);
      else for (const batch of intoBatches(this.context, step)) await this.#writeBatch(batch);
    }
    if (this.#foreignKeys.hasUncheckedDeletes) await this.#foreignKeys.refuseOrphans();
    if (this.#readBack.isNeeded) await this.#readBack.run();
  }

  #rulesOf({ layout }: RowChange): WriteRules {
    return writeRulesOf(this.context, layout);
  }

  #prepare(step: readonly Write[]): void {
    let rules: WriteRules | undefined;
    step.forEach(({ change }) => {
      if (change.kind === 'delete') return;
      if (rules?.layout !== change.layout) rules = this.#rulesOf(change);
      copyNewPrincipalKeys(change);
      if (rules.adjusted.length > 0) adjustValues(rules, change);
    });
  }

  async #writeBatch(batch: Batch): Promise<void> {
    const { kind, change } = batch.writes[0]!;
    this.progress.batch = batch;
    // A statement for one row either writes it or fails. A longer one may fail half-way.
    if (batch.writes.length > 1) this.#noteIfPermanent(change);
    await (kind === 'insert' ? this.#insert(batch) : this.#updateOrDelete(batch));
    this.#noteIfPermanent(change);
    if (kind === 'delete') return;

    const rules = this.#rulesOf(change);
    batch.writes.forEach((write) => {
      if (write.change.kind !== 'delete' && write.change.rowsWritten > 0) {
        this.#readBack.add(rules, write.change);
      }
    });
    // Dependents need an alternate key that a default made.
    if (kind === 'insert' && lacksKey(change)) await this.#readBack.run();
  }

  async #insertCycles(step: readonly Write[]): Promise<void> {
    // A row that was prepared early has not seen its principal's adjusted key.
    this.#prepare(step);
    await new CycleInserter(
      this.context,
      this.executor,
      step,
      (batch) => (this.progress.batch = batch),
    ).run();
    for (const { change } of step) this.#readBack.add(this.#rulesOf(change), change);
  }

  #insert(batch: Batch): Promise<void> {
    const { context, executor } = this;
    const insert = (rows: Batch): Promise<void> => new RowInserter(context, executor, rows).run();
    const isLink = batch.writes[0]!.change.pairSlots !== undefined;
    return isLink
      ? new LinkRowWriter(context, executor, batch).insertMissing(this.filters, insert)
      : insert(batch);
  }

  async #updateOrDelete(batch: Batch): Promise<void> {
    const first = batch.writes[0]!;
    if (first.change.pairSlots) return new LinkRowWriter(this.context, this.executor, batch).deleteExisting();
    const result = await (first.kind === 'update'
      ? updateRows(this.context, this.executor, batch)
      : this.#foreignKeys.delete(batch));
    const count = Number(result.numAffectedRows);
    if (count > batch.writes.length) throw new TooManyRows(first.change.layout.type);
    if (count < batch.writes.length && !this.#mayBeDeletedByCascade(first)) throw new RowsNotMatched();
  }

  #noteIfPermanent({ layout: { type } }: RowChange): void {
    if (!this.context.liveTableOf(type)?.lacksRollback) return;
    this.progress.tableWithoutRollback = this.context.mapping.tableOf(type).name;
  }

  /**
   * Whether the number of rows that a statement reports may hide a stale row, or invent one. Where the key is not
   * unique, a duplicate row may make up for a missing one.
   */
  #hasUnreliableCount(step: readonly Write[]): boolean {
    const first = step[0]!;
    if (first.kind === 'insert') return false;
    return (
      this.#mayBeDeletedByCascade(first) || (step.length > 1 && !this.#rulesOf(first.change).hasUniqueKey)
    );
  }

  /** If the database's own cascade deletes a row first, the statement does not count it. */
  #mayBeDeletedByCascade({ kind, change }: Write): boolean {
    return kind === 'delete' && cascadesIntoItself(this.context.mapping.tableOf(change.layout.type));
  }

  async #checkAndLock(step: readonly Write[]): Promise<void> {
    const unchecked = step.filter(({ isFirst, change }) => isFirst && !change.pairSlots);
    for (const batch of intoBatches(this.context, unchecked)) {
      this.progress.batch = batch;
      const rows = await new RowMatch(this.context, batch.writes).select(this.executor, [], true);
      if (rows.includes(undefined)) throw new RowsNotMatched();
    }
  }
}

function lacksKey({ generatedSlots, row }: RowChange): boolean {
  return generatedSlots.some(({ index, property }) => property.isKey && row[index] === undefined);
}
