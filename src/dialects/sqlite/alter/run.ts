import { Refusal, type Connection, type LockOptions, type RunDialect } from '../../../alter';
import { hasMessage, StatementFailure } from '../../../connection';
import { quoteTable } from '../../../relational';
import { sqlite } from '../schema/dialect';
import { describeFailure } from '../store/failures';

const MILLISECONDS_PER_WAIT = 25;

/** How long a commit waits for readers, on a connection that was set to wait for less. */
const SHORTEST_TIMEOUT = 5000;
const LONGEST_TIMEOUT = 24 * 60 * 60 * 1000;

const IN_TRANSACTION =
  'SQLite did not turn foreign keys off, as happens inside a transaction. End the transaction first.';

async function pragma(connection: Connection, name: string): Promise<number> {
  const [row] = await connection.query(`PRAGMA ${name}`);
  return Number(Object.values(row!)[0]);
}

/** SQLite's own wait blocks the whole process, and so also a run in this process that holds the lock. */
async function whenFree(
  connection: Connection,
  options: LockOptions,
  work: () => Promise<void>,
): Promise<void> {
  await connection.query('PRAGMA busy_timeout = 0');
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isBusy(error)) throw error;
      options.onWait();
      await new Promise((resolve) => setTimeout(resolve, MILLISECONDS_PER_WAIT));
    }
  }
}

function isBusy(error: unknown): boolean {
  const cause = error instanceof StatementFailure ? error.driverError : undefined;
  return hasMessage(cause) && ['timeout', 'serialization'].includes(describeFailure(cause).reason);
}

/** The run in this process that has each file, or is the last in line for it. */
const lastRuns = new Map<string, Promise<void>>();

/** Waits for the other runs in this process, and returns a function that lets the next one go. */
async function takeTurn(connection: Connection, options: LockOptions): Promise<() => void> {
  const file = String((await connection.query('PRAGMA database_list'))[0]!.file);
  const earlier = file === '' ? undefined : lastRuns.get(file);
  let release!: () => void;
  const turn = new Promise<void>((resolve) => (release = resolve));
  lastRuns.set(file, turn);
  if (earlier) options.onWait();
  await earlier;
  return () => {
    if (lastRuns.get(file) === turn) lastRuns.delete(file);
    release();
  };
}

/**
 * libsql does not reset a statement that found the database busy, and no commit works after that. So there relata
 * never tries for the lock: it lets SQLite wait for other processes, and takes turns within this one.
 */
async function isLibsql(connection: Connection): Promise<boolean> {
  return (await connection.query("SELECT 1 FROM pragma_function_list WHERE name LIKE 'libsql%'")).length > 0;
}

/** How `begin` takes the lock on each open connection. */
const sessions = new WeakMap<Connection, { readonly timeout: number; readonly canRetry: boolean }>();

export const sqliteRunner: RunDialect = {
  async open(connection, options) {
    const timeout = await pragma(connection, 'busy_timeout');
    const enforces = await pragma(connection, 'foreign_keys');
    const isLegacy = await pragma(connection, 'legacy_alter_table');
    let endTurn: (() => void) | undefined;
    const close = async (): Promise<void> => {
      endTurn?.();
      await connection.run(`PRAGMA foreign_keys = ${enforces}`);
      await connection.run(`PRAGMA legacy_alter_table = ${isLegacy}`);
      await connection.query(`PRAGMA busy_timeout = ${timeout}`);
    };
    try {
      await whenFree(connection, options, async () => {
        await connection.run('PRAGMA foreign_keys = OFF');
        await connection.run('PRAGMA legacy_alter_table = OFF');
        const canRetry = !(await isLibsql(connection));
        sessions.set(connection, {
          timeout: canRetry ? Math.max(timeout, SHORTEST_TIMEOUT) : LONGEST_TIMEOUT,
          canRetry,
        });
        if (!canRetry) endTurn = await takeTurn(connection, options);
      });
      // Inside a transaction the pragma does nothing, and dropping an old table would fire its cascades.
      if ((await pragma(connection, 'foreign_keys')) !== 0) throw new Refusal(IN_TRANSACTION);
    } catch (error) {
      await close().catch(() => undefined);
      throw error;
    }
    return close;
  },

  async begin(connection, options) {
    const { timeout, canRetry } = sessions.get(connection)!;
    if (canRetry) await whenFree(connection, options, () => connection.run('BEGIN IMMEDIATE'));
    await connection.query(`PRAGMA busy_timeout = ${timeout}`);
    if (!canRetry) await connection.run('BEGIN IMMEDIATE');
  },

  async hasTable(connection, { schema, name }) {
    const catalog = quoteTable({ schema, name: 'sqlite_master' }, sqlite.quote);
    return (
      (await connection.query(`SELECT 1 FROM ${catalog} WHERE name = ${sqlite.literal('string', name)}`))
        .length > 0
    );
  },

  async brokenLinks(connection) {
    const rows = await connection.query(
      'SELECT "table" AS name, count(*) AS n FROM pragma_foreign_key_check GROUP BY 1',
    );
    return new Map(rows.map(({ name, n }) => [name as string, Number(n)]));
  },
};
