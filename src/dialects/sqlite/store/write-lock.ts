import { hasMessage, StatementFailure } from '../../../connection';
import {
  command,
  type Executor,
  type QueryResult,
  type TakeWriteLock,
  type WriteLockRequest,
} from '../../../sql';
import { getOrAdd } from '../../../util/collections';
import { Mutex } from '../../../util/mutex';
import { sqlite } from '../schema/dialect';
import { describeFailure } from './failures';

// SQLite waits for another connection's lock only if the transaction has read nothing yet. And it waits by blocking the
// thread, so a connection in the same thread cannot finish. So a save takes the lock first, and waits between attempts.

/** In milliseconds. */
const WAIT = { ifNoBusyTimeout: 5000, longestPause: 25 };

interface DatabaseFile {
  readonly path: string;
  readonly schema: string | undefined;
  /** libsql never finishes a statement that found the file locked, and its connection then cannot commit. */
  readonly survivesFailedAttempt: boolean;
}

/** By path. Saves with a transaction of their own take turns here, so they never find each other's lock in the way. */
const queues = new Map<string, Mutex>();

/** `undefined` for a database in memory, and for a hosted one that refuses these pragmas. */
export async function writeLockOf(
  executor: Executor,
  schema: string | undefined,
): Promise<TakeWriteLock | undefined> {
  const file = await describeFile(executor, schema).catch(() => undefined);
  return file && ((request) => takeWriteLock(file, request));
}

async function describeFile(
  executor: Executor,
  schema: string | undefined,
): Promise<DatabaseFile | undefined> {
  const databases = await pragma(executor, 'database_list');
  const path = databases.find(({ name }) => name === (schema ?? 'main'))?.file as string | undefined;
  if (!path || Number.isNaN(await busyTimeoutOf(executor))) return undefined;
  const isLibsql = (await pragma(executor, 'function_list')).some(({ name }) =>
    String(name).startsWith('libsql'),
  );
  return { path, schema, survivesFailedAttempt: !isLibsql };
}

async function takeWriteLock(file: DatabaseFile, request: WriteLockRequest): Promise<void> {
  const { executor, ended } = request;
  if (ended) await takeTurn(file.path, ended);
  const timeout = await busyTimeoutOf(executor);
  const patience = timeout || WAIT.ifNoBusyTimeout;
  try {
    if (file.survivesFailedAttempt && (await lockWithoutBlocking(file, request, patience))) return;
    await pragma(executor, `busy_timeout = ${patience}`);
    await lock(executor, file);
  } finally {
    await pragma(executor, `busy_timeout = ${timeout}`);
  }
}

/** Resolves when the turn begins. It lasts until `ended` resolves. */
function takeTurn(path: string, ended: Promise<void>): Promise<void> {
  const queue = getOrAdd(queues, path, () => new Mutex());
  return new Promise((begin) => {
    const turn = queue.run(() => {
      begin();
      return ended;
    });
    void turn.then(() => queue.isIdle && queues.delete(path));
  });
}

/** Gives `false` if the waiting must be left to SQLite. */
async function lockWithoutBlocking(
  file: DatabaseFile,
  { executor, ended }: WriteLockRequest,
  patience: number,
): Promise<boolean> {
  const deadline = Date.now() + patience;
  await pragma(executor, 'busy_timeout = 0');
  for (let pause = 1; ; pause = Math.min(2 * pause, WAIT.longestPause)) {
    try {
      await lock(executor, file);
      return true;
    } catch (error) {
      if (!isBusy(error) || Date.now() >= deadline) throw error;
    }
    // Outside WAL mode, a transaction that has read keeps the writer from committing. Only SQLite knows if the caller's has.
    if (!ended && !(await isInWalMode(executor, file))) return false;
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

async function isInWalMode(executor: Executor, { schema }: DatabaseFile): Promise<boolean> {
  return (await pragma(executor, inSchema(schema, 'journal_mode')))[0]?.journal_mode === 'wal';
}

/**
 * Kysely has begun the transaction, so it is too late for `BEGIN IMMEDIATE`. This pragma takes the same lock. It changes
 * no row, and does nothing at all unless the database is set up for incremental vacuuming.
 */
function lock(executor: Executor, { schema }: DatabaseFile): Promise<unknown> {
  return executor.run(command(`PRAGMA ${inSchema(schema, 'incremental_vacuum(1)')}`));
}

function inSchema(schema: string | undefined, name: string): string {
  return schema === undefined ? name : `${sqlite.quote(schema)}.${name}`;
}

async function busyTimeoutOf(executor: Executor): Promise<number> {
  return Number((await pragma(executor, 'busy_timeout'))[0]?.timeout);
}

async function pragma(executor: Executor, text: string): Promise<QueryResult['rows']> {
  return (await executor.run({ ...command(`PRAGMA ${text}`), returnsRows: true })).rows;
}

function isBusy(error: unknown): boolean {
  const cause = error instanceof StatementFailure && error.driverError;
  return hasMessage(cause) && describeFailure(cause).reason === 'timeout';
}
