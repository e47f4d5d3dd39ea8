import { command, type Executor, type QueryDialect, type Statement } from '../sql';
import type { Database } from './database';
import { hasTimedOut, StatementFailure } from './statement-failure';

/** Thrown before any write if the server has ended the caller's transaction, as MySQL does after a deadlock. */
export class TransactionEnded extends Error {}

/** Thrown if failed work could not be undone, so that committing the caller's transaction might store a part of it. */
export class RollbackTimedOut extends StatementFailure {}

const SAVEPOINT = command('SAVEPOINT relata_save');
const ROLLBACK = command('ROLLBACK TO SAVEPOINT relata_save');
const RELEASE = command('RELEASE SAVEPOINT relata_save');

/** A rollback waits behind the statement that has timed out, so it can time out too. */
const ROLLBACK_ATTEMPTS = 3;

/** A later save in one of these would be committed by itself, without the work that came before it. */
const endedTransactions = new WeakSet<Database>();

export function hasEnded(transaction: Database): boolean {
  return endedTransactions.has(transaction);
}

/** Does all of the work or none of it, within the caller's transaction. */
export async function underSavepoint(
  executor: Executor,
  { dialect, transaction }: { dialect: QueryDialect; transaction: Database },
  work: () => Promise<void>,
): Promise<void> {
  await executor.run(SAVEPOINT);
  // Going back to the savepoint fails if there is no transaction to hold it.
  if (dialect.ignoresSavepointOutsideTransaction) await rollBack(executor, transaction);
  if (hasEnded(transaction)) throw new TransactionEnded();
  try {
    await work();
  } catch (error) {
    await rollBack(executor, transaction);
    if (!hasEnded(transaction)) await executor.run(RELEASE).catch(() => endedTransactions.add(transaction));
    throw error;
  }
  await executor.run(RELEASE);
}

async function rollBack(executor: Executor, transaction: Database): Promise<void> {
  const failure = await runDespiteTimeouts(executor, ROLLBACK, ROLLBACK_ATTEMPTS);
  if (failure) endedTransactions.add(transaction);
  if (failure && hasTimedOut(failure)) throw new RollbackTimedOut(failure.driverError);
}

/** Sends a statement again each time that the driver gives up on it. If it does not succeed, gives the last failure. */
export async function runDespiteTimeouts(
  executor: Executor,
  statement: Statement,
  mostAttempts: number,
): Promise<StatementFailure | undefined> {
  for (let attempts = 1; ; attempts++) {
    try {
      await executor.run(statement);
      return undefined;
    } catch (failure) {
      if (!hasTimedOut(failure) || attempts === mostAttempts) return failure as StatementFailure;
    }
  }
}
