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
  const reservation = target.dialect.mayDropRollback && (db as ConnectionPool).connection?.();
  if (!reservation) return db.transaction().execute(work);
  return new Promise((resolve, reject: (error: Error) => void) => {
    const use = async (connection: Database): Promise<void> => {
      try {
        await connection.transaction().execute(work);
      } catch (error) {
        if (!hasTimedOut(error)) throw error;
        reject(error as Error);
        await runDespiteTimeouts(new KyselyExecutor(target, connection), ROLLBACK, Infinity);
      }
    };
    reservation.execute(use).then(resolve, reject);
  });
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
