import { command } from '../../sql/statements/expressions';
import type { Executor } from '../../sql/statements/query-dialect';
import type { Database } from '../database';
import type { StoreContext } from '../store-context';
import { KyselyExecutor } from './kysely-executor';

const SAVEPOINT = 'relata_save';

/** Does all of the work or none of it: in a transaction of its own, or under a savepoint in the caller's. */
export async function atomically(
  context: StoreContext,
  db: Database,
  work: (executor: Executor) => Promise<void>,
): Promise<void> {
  // If the rollback fails too, as it does on a lost connection, Kysely throws that error and drops the first.
  const causes: unknown[] = [];
  const run = (executor: Executor): Promise<void> =>
    work(executor).catch((error: unknown) => {
      causes.push(error);
      throw error;
    });
  try {
    if (db.isTransaction) await underSavepoint(new KyselyExecutor(context, db), run);
    else await db.transaction().execute((transaction) => run(new KyselyExecutor(context, transaction)));
  } catch (error) {
    throw causes.length > 0 ? causes[0] : error;
  }
}

async function underSavepoint(executor: Executor, run: (executor: Executor) => Promise<void>): Promise<void> {
  await executor.run(command(`SAVEPOINT ${SAVEPOINT}`));
  try {
    await run(executor);
  } catch (error) {
    await executor.run(command(`ROLLBACK TO SAVEPOINT ${SAVEPOINT}`));
    throw error;
  } finally {
    await executor.run(command(`RELEASE SAVEPOINT ${SAVEPOINT}`));
  }
}
