import { cascadesIntoItself } from '../../sql/schema/cascade-paths';
import type { Executor } from '../../sql/statements/query-dialect';
import { copyNewPrincipalKeys, type Write } from '../../tracking';
import { KyselyExecutor } from '../connection/kysely-executor';
import { atomically } from '../connection/transactions';
import type { Database } from '../database';
import type { ConcurrencyError } from '../errors';
import type { StoreContext } from '../store-context';
import { intoBatches, type Batch } from './batches';
import { RowInserter } from './insert-rows';
import { RowMatch } from './row-match';
import { commitFailed, refused, staleRows } from './save-errors';
import { deleteRows, updateRows } from './update-and-delete-rows';

/** Thrown to roll the transaction back. Which of a batch's rows are stale can be found out only afterwards. */
class RowsNotMatched extends Error {}

/** Writes one change set in one transaction. If that fails, it says why in the model's terms. */
export class ChangeSetWriter {
  /** The batch whose statement is running. */
  #current: Batch | undefined;
  #isCommitting = false;

  constructor(private readonly context: StoreContext) {}

  /** Each step holds writes of one kind on one table, and must finish before the next starts. */
  async write(db: Database, steps: readonly Write[][]): Promise<void> {
    try {
      await atomically(this.context, db, (executor) => this.#writeAll(executor, steps));
    } catch (error) {
      if (error instanceof RowsNotMatched) throw await this.#concurrencyError(db);
      if (this.#isCommitting) throw commitFailed(error);
      throw refused(this.context.mapping.dialect, this.#current?.writes ?? [], error);
    }
  }

  async #writeAll(executor: Executor, steps: readonly Write[][]): Promise<void> {
    for (const step of steps) {
      if (this.#mayBeDeletedByCascade(step[0]!)) await this.#lockRows(executor, step);
    }
    for (const step of steps) {
      for (const { change } of step) copyNewPrincipalKeys(change);
      for (const batch of intoBatches(this.context, step)) await this.#run(executor, batch);
    }
    this.#isCommitting = true;
  }

  async #run(executor: Executor, batch: Batch): Promise<void> {
    this.#current = batch;
    const first = batch.writes[0]!;
    if (first.kind === 'insert') return new RowInserter(this.context, executor, batch).run();
    const { numAffectedRows } = await (first.kind === 'update' ? updateRows : deleteRows)(
      this.context,
      executor,
      batch,
    );
    if (Number(numAffectedRows) < batch.writes.length && !this.#mayBeDeletedByCascade(first)) {
      throw new RowsNotMatched();
    }
  }

  /**
   * If the database's own cascade deletes a row first, the statement does not count it, and it would look stale.
   * Such rows are checked and locked before any write.
   */
  #mayBeDeletedByCascade({ kind, change }: Write): boolean {
    return kind === 'delete' && cascadesIntoItself(this.context.mapping.tableOf(change.layout.type));
  }

  async #lockRows(executor: Executor, step: readonly Write[]): Promise<void> {
    const unchecked = step.filter(({ isFirst }) => isFirst);
    for (const batch of intoBatches(this.context, unchecked)) {
      this.#current = batch;
      const rows = await new RowMatch(this.context, batch).select(executor, [], true);
      if (rows.includes(undefined)) throw new RowsNotMatched();
    }
  }

  async #concurrencyError(db: Database): Promise<ConcurrencyError> {
    const { writes } = this.#current!;
    const match = new RowMatch(this.context, this.#current!);
    const rows =
      writes.length > 1 ? await match.select(new KyselyExecutor(this.context, db), []).catch(() => []) : [];
    const missing = writes.filter((_, position) => rows[position] === undefined);
    return staleRows(missing.length > 0 ? missing : writes);
  }
}
