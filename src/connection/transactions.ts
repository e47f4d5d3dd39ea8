import { command, type Executor } from '../sql';
import { getOrAdd } from '../util/collections';
import { Mutex } from '../util/mutex';
import { withoutPlugins, type Database } from './database';
import type { QueryRunner } from './kysely-bridge';
import { KyselyExecutor, type StatementTarget } from './kysely-executor';
import { StatementFailure, throwDriverError } from './statement-failure';

type Work = (executor: Executor) => Promise<void>;

/** Thrown before any write if the server has ended the caller's transaction, as MySQL does after a deadlock. */
export class TransactionEnded extends Error {}

const SAVEPOINT = command('SAVEPOINT relata_save');
const ROLLBACK = command('ROLLBACK TO SAVEPOINT relata_save');
const RELEASE = command('RELEASE SAVEPOINT relata_save');

/** A later save in one of these would be committed by itself, without the work that came before it. */
const endedTransactions = new WeakSet<Database>();

export function hasEnded(transaction: Database): boolean {
  return endedTransactions.has(transaction);
}

/** Does all of the work or none of it: in a transaction of its own, or under a savepoint in the caller's. */
export async function atomically(target: StatementTarget, db: Database, work: Work): Promise<void> {
  if (hasEnded(db)) throw new TransactionEnded();
  let firstError: { readonly error: unknown } | undefined;
  const run = (task: Promise<void>): Promise<void> =>
    task.catch((error: unknown) => {
      firstError = { error };
      // Kysely looks at the driver's own error, to learn that the transaction has ended.
      return throwDriverError(error);
    });
  try {
    if (db.isTransaction) {
      await exclusively(db, (runner) =>
        run(underSavepoint(target, db, new KyselyExecutor(target, runner), work)),
      );
    } else {
      await withoutPlugins(db)
        .transaction()
        .execute((transaction) => run(work(new KyselyExecutor(target, transaction))));
    }
  } catch (error) {
    // If the rollback fails too, as it does on a lost connection, Kysely throws that error in place of the first.
    throw firstError ? firstError.error : new StatementFailure(error);
  }
}

async function underSavepoint(
  target: StatementTarget,
  db: Database,
  executor: Executor,
  work: Work,
): Promise<void> {
  const rollBack = (): Promise<unknown> => executor.run(ROLLBACK).catch(() => endedTransactions.add(db));
  await executor.run(SAVEPOINT);
  // Going back to the savepoint fails if there is no transaction to hold it.
  if (target.dialect.ignoresSavepointOutsideTransaction) await rollBack();
  if (hasEnded(db)) throw new TransactionEnded();
  try {
    await work(executor);
  } catch (error) {
    await rollBack();
    if (!hasEnded(db)) await executor.run(RELEASE).catch(() => endedTransactions.add(db));
    throw error;
  }
  await executor.run(RELEASE);
}

/** What Kysely's transactions have beyond `Database`. */
interface ConnectionHolder {
  getExecutor?(): { provideConnection(use: (connection: QueryRunner) => Promise<void>): Promise<void> };
}

const mutexes = new WeakMap<Database, Mutex>();

/**
 * Keeps other statements out of the transaction during a save, because going back to its savepoint would undo them
 * too. Kysely makes every other query of the transaction wait while its connection is held. A `Database` of the
 * user's own can only keep other saves waiting.
 */
function exclusively(transaction: Database, use: (runner: QueryRunner) => Promise<void>): Promise<void> {
  const executor = (transaction as ConnectionHolder).getExecutor?.();
  if (executor) return executor.provideConnection(use);
  return getOrAdd(mutexes, transaction, () => new Mutex()).run(() => use(transaction.withoutPlugins()));
}
