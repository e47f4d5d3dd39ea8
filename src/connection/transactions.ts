import { command } from '../sql';
import { getOrAdd } from '../util/collections';
import { Mutex } from '../util/mutex';
import { withoutPlugins, type Database } from './database';
import type { QueryRunner } from './kysely-bridge';
import { KyselyExecutor, type StatementTarget } from './kysely-executor';
import { hasEnded, runDespiteTimeouts, TransactionEnded, underSavepoint } from './savepoints';
import { hasTimedOut, StatementFailure, throwDriverError } from './statement-failure';

type Work = (runner: QueryRunner) => Promise<void>;

const ROLLBACK = command('ROLLBACK');

/** The database that a transaction writes to. */
export interface WriteTarget extends StatementTarget {
  readonly mapping: { readonly defaultSchema?: string | undefined };
}

/** Does all of the work or none of it: in a transaction of its own, or under a savepoint in the caller's. */
export function atomically(target: WriteTarget, db: Database, work: Work): Promise<void> {
  const { takeWriteLock } = target.dialect;
  if (!takeWriteLock) return allOrNothing(target, db, work);
  let end: (() => void) | undefined;
  const ended = db.isTransaction ? undefined : new Promise<void>((resolve) => (end = resolve));
  return allOrNothing(target, db, async (runner) => {
    await takeWriteLock({
      executor: new KyselyExecutor(target, runner),
      schema: target.mapping.defaultSchema,
      ended,
    });
    await work(runner);
  }).finally(end);
}

/** `false` if it is certain that the caller's transaction can no longer be committed. */
export function canGoOn(target: StatementTarget, transaction: Database): Promise<boolean> {
  return allOrNothing(target, transaction, () => Promise.resolve()).then(() => true, hasTimedOut);
}

async function allOrNothing(target: StatementTarget, db: Database, work: Work): Promise<void> {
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
      const setting = { dialect: target.dialect, transaction: db };
      await exclusively(db, (runner) =>
        run(underSavepoint(new KyselyExecutor(target, runner), setting, () => work(runner))),
      );
    } else {
      await inNewTransaction(target, withoutPlugins(db), (transaction) => run(work(transaction)));
    }
  } catch (error) {
    // If the rollback fails too, as it does on a lost connection, Kysely throws that error in place of the first.
    throw firstError ? firstError.error : new StatementFailure(error);
  }
}

/** What a Kysely instance has beyond `Database`. */
interface ConnectionPool {
  connection?(): { execute(use: (connection: Database) => Promise<void>): Promise<void> };
}

/**
 * After a timeout in the driver, the server may still be in the transaction, and the connection's next user would commit
 * it. Newer versions of Kysely close such a connection, but older ones return it to the pool. So relata holds the connection
 * until it is closed or a rollback has got through. The caller gets the error at once, since the outcome is certain.
 */
function inNewTransaction(target: StatementTarget, db: Database, work: Work): Promise<void> {
  if (!target.dialect.mayDropRollback) return db.transaction().execute(work);
  return new Promise((resolve, reject: (error: Error) => void) => {
    const rollBackAfterTimeout = (runner: QueryRunner, task: Promise<void>): Promise<void> =>
      task.catch(async (error: Error) => {
        if (!hasTimedOut(error)) throw error;
        reject(error);
        await runDespiteTimeouts(new KyselyExecutor(target, runner), ROLLBACK, Infinity);
        throw error;
      });
    const outcome =
      reservationOf(db)?.execute((connection) =>
        rollBackAfterTimeout(connection, connection.transaction().execute(work)),
      ) ?? db.transaction().execute((transaction) => rollBackAfterTimeout(transaction, work(transaction)));
    outcome.then(resolve, reject);
  });
}

/** `undefined` for a `Database` of the user's own, or a wrapper of Kysely's, whose `transaction` must be the one that is called. */
function reservationOf(db: Database): ReturnType<NonNullable<ConnectionPool['connection']>> | undefined {
  const isWrapped = db.transaction !== (Object.getPrototypeOf(db) as Partial<Database> | null)?.transaction;
  return isWrapped ? undefined : (db as ConnectionPool).connection?.();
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
