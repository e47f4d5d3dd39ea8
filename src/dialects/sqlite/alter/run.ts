import { Refusal, type Connection, type LockOptions, type RunDialect } from '../../../alter';
import { hasMessage, StatementFailure } from '../../../connection';
import { quoteTable } from '../../../relational';
import type { DriverError } from '../../../sql';
import { pause } from '../../../util/pause';
import { sqlite } from '../schema/dialect';
import { describeFailure } from '../store/failures';
import { readCatalog } from './catalog';

const MILLISECONDS_PER_WAIT = 25;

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
  deadline = Infinity,
): Promise<void> {
  await connection.query('PRAGMA busy_timeout = 0');
  for (;;) {
    try {
      return await work();
    } catch (error) {
      const cause = error instanceof StatementFailure ? error.driverError : undefined;
      if (!hasMessage(cause) || !isBusy(cause) || performance.now() > deadline) throw error;
      if (deadline === Infinity) options.onWait();
      await pause(MILLISECONDS_PER_WAIT);
    }
  }
}

function isBusy(error: DriverError): boolean {
  return ['timeout', 'serialization'].includes(describeFailure(error).reason);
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
 * never tries for the lock: it lets SQLite wait for other processes.
 */
async function isLibsql(connection: Connection): Promise<boolean> {
  return (await connection.query("SELECT 1 FROM pragma_function_list WHERE name LIKE 'libsql%'")).length > 0;
}

/** The open connections that can try for the lock again, after they have found the database busy. */
const retrying = new WeakSet<Connection>();

/**
 * SQLite cannot tell another process's migration from its other writes, and a run that waits holds nobody up. So the
 * wait has a limit only if the user chose one.
 */
async function begin(connection: Connection, options: LockOptions): Promise<void> {
  const { timeout, isLimitChosen } = options;
  if (retrying.has(connection)) {
    const deadline = isLimitChosen ? performance.now() + timeout : Infinity;
    await whenFree(connection, options, () => connection.run('BEGIN IMMEDIATE'), deadline);
    // With a rollback journal, a commit waits for readers, and keeps new ones out meanwhile.
    await connection.query(`PRAGMA busy_timeout = ${Math.ceil(timeout)}`);
  } else {
    await connection.query(`PRAGMA busy_timeout = ${LONGEST_TIMEOUT}`);
    await connection.run('BEGIN IMMEDIATE');
  }
}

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
        if (!(await isLibsql(connection))) retrying.add(connection);
        endTurn = await takeTurn(connection, options);
      });
      // Inside a transaction the pragma does nothing, and dropping an old table would fire its cascades.
      if ((await pragma(connection, 'foreign_keys')) !== 0) throw new Refusal(IN_TRANSACTION);
    } catch (error) {
      await close().catch(() => undefined);
      throw error;
    }
    return close;
  },

  begin,
  async outsideTransaction(connection, options, work) {
    await connection.run('COMMIT');
    await work();
    await begin(connection, { ...options, isLimitChosen: false });
  },
  isLockFailure: (error, connection) => retrying.has(connection) && isBusy(error),
  readCatalog,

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
