import { listed } from '../../common/text';
import { cascadesIntoItself } from '../../sql/schema/cascade-paths';
import type { Query } from '../../sql/statements/query-dialect';
import { describeRow } from '../../tracking';
import { copyNewPrincipalKeys } from '../../tracking';
import type { Write } from '../../tracking';
import { intoStatements } from './batches';
import { deleteRows, updateRows } from './update-and-delete-rows';
import { atomically, queryOn, type Database } from '../database';
import { ConcurrencyError, SaveError } from '../errors';
import { InsertRows } from './insert-rows';
import type { StoreContext } from '../store-context';
import { RowMatch } from './row-match';

const MOST_NAMED_ROWS = 5;

/** Rolls the transaction back. Which of the rows are stale can be seen only afterwards. */
class RowsNotMatched extends Error {}

/** Carries out one plan, in one transaction, and says what went wrong in the model's terms. */
export class PlanWriter {
  /** The writes of the statement under way. */
  #current: readonly Write[] = [];
  #isCommitting = false;

  constructor(private readonly mapping: StoreContext) {}

  async write(db: Database, batches: readonly Write[][]): Promise<void> {
    try {
      await atomically(db, (query) => this.#writeAll(query, batches));
    } catch (error) {
      throw error instanceof RowsNotMatched ? await this.#concurrencyError(db) : this.#saveError(error);
    }
  }

  async #writeAll(query: Query, batches: readonly Write[][]): Promise<void> {
    for (const batch of batches) {
      if (this.#mayBeDeletedByCascade(batch[0]!)) await this.#lockRows(query, batch);
    }
    for (const batch of batches) {
      for (const { change } of batch) copyNewPrincipalKeys(change);
      for (const writes of intoStatements(batch, this.mapping.queries)) await this.#run(query, writes);
    }
    this.#current = [];
    this.#isCommitting = true;
  }

  async #run(query: Query, writes: readonly Write[]): Promise<void> {
    const first = (this.#current = writes)[0]!;
    if (first.kind === 'insert') return new InsertRows(this.mapping, query, writes).run();
    const { numAffectedRows } = await (first.kind === 'update' ? updateRows : deleteRows)(
      this.mapping,
      query,
      writes,
    );
    if (Number(numAffectedRows) < writes.length && !this.#mayBeDeletedByCascade(first)) {
      throw new RowsNotMatched();
    }
  }

  /** A row that the database's own cascade got to first is not counted, though nobody else has touched it. */
  #mayBeDeletedByCascade({ kind, change }: Write): boolean {
    return kind === 'delete' && cascadesIntoItself(this.mapping.schema.tableOf(change.layout.type));
  }

  async #lockRows(query: Query, batch: readonly Write[]): Promise<void> {
    const { queries } = this.mapping;
    const uncheckedWrites = batch.filter(({ isFirst }) => isFirst);
    for (const writes of intoStatements(uncheckedWrites, queries)) {
      this.#current = writes;
      const rows = await new RowMatch(this.mapping, writes, 't.').select(query, [], queries.lockRows);
      if (rows.includes(undefined)) throw new RowsNotMatched();
    }
  }

  async #concurrencyError(db: Database): Promise<ConcurrencyError> {
    const writes = this.#current;
    const match = new RowMatch(this.mapping, writes, 't.');
    const rows = writes.length > 1 ? await match.select(queryOn(db), []).catch(() => []) : [];
    const missing = writes.filter((_, position) => rows[position] === undefined);
    const stale = missing.length > 0 ? missing : writes;
    const event = writes[0]!.change.layout.tokenSlots.length > 0 ? 'changed or deleted' : 'deleted';
    const message = `Nothing was saved: since this session read ${rowsText(stale)}, someone else ${event} ${stale.length === 1 ? 'it' : 'them'}. Load again in a new session, and repeat the edit.`;
    return new ConcurrencyError(message, entitiesOf(stale));
  }

  #saveError(cause: unknown): SaveError {
    const reason = (cause as Partial<Error> | undefined)?.message ?? String(cause);
    const writes = this.#current;
    if (this.#isCommitting) {
      const message = `The commit failed: ${reason}. If the connection was lost, the rows may be saved all the same; look in a new session.`;
      return new SaveError('commit-failed', message, [], { cause });
    }
    const action = writes[0] ? `${writes[0].kind} ${rowsText(writes)}` : 'start a transaction';
    const message = `Nothing was saved. ${this.mapping.schema.dialect.title} could not ${action}: ${reason}`;
    return new SaveError('refused', message, entitiesOf(writes), { cause });
  }
}

function rowsText(writes: readonly Write[]): string {
  const names = new Set(writes.slice(0, MOST_NAMED_ROWS).map(({ change }) => describeRow(change)));
  return listed(writes.length > names.size ? [...names, `${writes.length - names.size} more`] : [...names]);
}

function entitiesOf(writes: readonly Write[]): object[] {
  return writes.map(({ change }) => change.entity);
}
