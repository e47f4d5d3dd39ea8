import {
  describeFailure,
  hasEnded,
  KyselyExecutor,
  RollbackTimedOut,
  StatementFailure,
  TransactionEnded,
  withoutPlugins,
  type Database,
} from '../../connection';
import { pathOfSlot, type ColumnSlot, type EntityType } from '../../model';
import type { Executor } from '../../sql';
import { describeRow, keyInRow, type RowChange, type StoredRowCheck, type Write } from '../../tracking';
import { isSameSet } from '../../util/collections';
import { listed, qualified } from '../../util/text';
import { ConcurrencyError, QueryError, SaveError } from '../errors';
import type { StoreContext } from '../store-context';
import type { SaveProgress } from './change-set-writer';
import { failedProperties } from './failed-properties';
import { RowMatch } from './row-match';
import { RowsNotMatched, StaleRows, TooManyRows, WrongOutcome } from './write-problems';

const MOST_NAMED_ROWS = 5;

const START_AGAIN = 'Start a new transaction and a new session, and repeat all of the work.';

type Details = ConstructorParameters<typeof SaveError>[3];

/** Turns what stopped a save into the error that the user gets. The transaction has been rolled back by then. */
export class SaveErrors {
  readonly #executor: Executor;
  readonly #writes: readonly Write[];

  constructor(
    private readonly context: StoreContext,
    private readonly db: Database,
    private readonly progress: SaveProgress,
    private readonly checks: readonly StoredRowCheck[],
  ) {
    this.#executor = new KyselyExecutor(context, withoutPlugins(db));
    this.#writes = progress.batch?.writes ?? [];
  }

  async errorFor(error: unknown): Promise<unknown> {
    const changes = this.#writes.map(({ change }) => change);
    if (error instanceof StatementFailure) {
      const saveError = await this.#databaseError(error, changes);
      return this.#staleOwners(saveError) ?? saveError;
    }
    if (error instanceof StaleRows) return staleRowsError(error.changes, 'changed or deleted');
    if (error instanceof RowsNotMatched) return this.#staleRows(changes);
    if (error instanceof TooManyRows) return this.#refused(changes, keyIsNotUnique(error.type));
    if (error instanceof WrongOutcome) {
      const { change, message, reason, properties } = error;
      return this.#refused([change], `${message}.`, { reason, properties }, change.kind);
    }
    // A value that was read back could not be read.
    if (error instanceof QueryError) return this.#refused(changes, error.message, { cause: error });
    if (!(error instanceof TransactionEnded)) return error;
    return new SaveError(
      'refused',
      `Nothing was saved, because the database has already ended this transaction. ${START_AGAIN}`,
      [],
    );
  }

  async #databaseError(error: StatementFailure, changes: readonly RowChange[]): Promise<SaveError> {
    const { context } = this;
    const failure = describeFailure(context.dialect, error);
    const { reason, cause, message } = failure;
    const table = changes[0] && context.mapping.tableOf(changes[0].layout.type);
    const details = {
      reason,
      cause,
      properties: await failedProperties(context, this.#executor, table, failure),
    };
    if (error instanceof RollbackTimedOut) {
      const problem = `The save failed, and could not be undone: ${message}. Roll the transaction back, because committing it may store a part of the save.`;
      return new SaveError('commit-failed', problem, [], details);
    }
    if (this.progress.isCommitting) {
      const advice =
        'If the connection was lost, the rows may have been saved anyway. Check in a new session.';
      return new SaveError('commit-failed', `The commit failed: ${message}. ${advice}`, [], details);
    }
    const ending = hasEnded(this.db)
      ? `. The database also rolled back the whole transaction. ${START_AGAIN}`
      : '';
    return this.#refused(changes, message + ending, details);
  }

  #refused(
    changes: readonly RowChange[],
    problem: string,
    details?: Details,
    kind = this.#writes[0]?.kind,
  ): SaveError {
    const action = kind ? `${kind} ${rowsText(changes)}` : 'start the save';
    const failure = `${this.context.mapping.dialect.title} could not ${action}: ${problem}`;
    const entities = changes.map(({ entity }) => entity);
    const table = this.progress.tableWithoutRollback;
    if (table === undefined) {
      return new SaveError('refused', `Nothing was saved. ${failure}`, entities, details);
    }
    const warning = `Part of the save may be stored, because the table ${table} has no transactions. Check in a new session.`;
    return new SaveError('commit-failed', `${warning} ${failure}`, entities, details);
  }

  async #staleRows(changes: readonly RowChange[]): Promise<Error> {
    if (this.progress.tableWithoutRollback !== undefined) {
      return this.#refused(changes, 'someone else changed or deleted a row.');
    }
    const match = new RowMatch(this.context, this.progress.batch!.writes);
    const rows = changes.length > 1 ? await match.select(this.#executor, []).catch(() => []) : [];
    const missing = changes.filter((_, position) => rows[position] === undefined);
    const stale = missing.length > 0 ? missing : changes;
    return staleRowsError(stale, match.comparesValues ? 'changed or deleted' : 'deleted');
  }

  /** relata chooses a new owned row's key from the rows that it has loaded. If the key is taken, its owner is stale. */
  #staleOwners({ code, reason, properties }: SaveError): Error | undefined {
    const first = this.#writes[0];
    if (code !== 'refused' || reason !== 'unique' || first?.kind !== 'insert') return undefined;
    const { layout, generatedSlots } = first.change;
    const { ownership } = layout.type;
    const keySlots = layout.primaryKey.slots;
    const isChosen = (slot: ColumnSlot): boolean =>
      ownership!.foreignKey.includes(slot.property) || generatedSlots.includes(slot);
    if (!ownership || !keySlots.every(isChosen) || !isSameSet(properties, keySlots.map(pathOfSlot))) {
      return undefined;
    }

    const foreignKey = ownership.foreignKey.map((property) => layout.slotOf(property));
    const ownerKeys = new Set(this.#writes.map(({ change }) => keyInRow(foreignKey, change.row)));
    const owners = this.checks
      .map(({ change }) => change)
      .filter((owner) => {
        const end = owner.layout.principalEndOf(ownership);
        return end && ownerKeys.has(keyInRow(end.slots, owner.row));
      });
    return owners.length > 0 ? staleRowsError(owners, 'changed') : undefined;
  }
}

/** `cause` is what a load or a save inside a hook threw. */
export function endedByHook(cause: unknown): SaveError {
  const reason = cause instanceof SaveError || cause instanceof QueryError ? cause.reason : undefined;
  const message = `Nothing was saved, because a load or a save in a hook failed, and the database ended the transaction. ${START_AGAIN}`;
  return new SaveError('refused', message, [], { reason, cause });
}

function staleRowsError(stale: readonly RowChange[], event: string): ConcurrencyError {
  const message = `Nothing was saved: since this session read ${rowsText(stale)}, someone else ${event} ${stale.length === 1 ? 'it' : 'them'}. Call reload() or start a new session, and repeat the edit.`;
  return new ConcurrencyError(
    message,
    stale.map(({ entity }) => entity),
  );
}

function keyIsNotUnique(type: EntityType): string {
  return `the table of ${type.name} has several rows with the same ${qualified(type, type.primaryKey)}. Choose a key that is unique, or remove the duplicates.`;
}

function rowsText(changes: readonly RowChange[]): string {
  const names = new Set(changes.slice(0, MOST_NAMED_ROWS).map((change) => describeRow(change)));
  return listed(changes.length > names.size ? [...names, `${changes.length - names.size} more`] : [...names]);
}
