import type { Connection, LockOptions, RunDialect } from '../../alter/alter-dialect';
import { Refusal } from '../../alter/refusal';
import { quoteTable } from '../../quoting';
import { sqlite } from './sqlite-dialect';

const MILLISECONDS_PER_WAIT = 25;

/** How long a commit waits for readers, on a connection that was set to wait for less. */
const SHORTEST_TIMEOUT = 5000;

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
  const { code, message } = (error ?? {}) as { code?: unknown; message?: unknown };
  return String(code).startsWith('SQLITE_BUSY') || /database is locked/.test(String(message));
}

const timeouts = new WeakMap<Connection, number>();

export const sqliteRunner: RunDialect = {
  async open(connection, options) {
    const timeout = await pragma(connection, 'busy_timeout');
    timeouts.set(connection, Math.max(timeout, SHORTEST_TIMEOUT));
    const [enforces, isLegacy] = [
      await pragma(connection, 'foreign_keys'),
      await pragma(connection, 'legacy_alter_table'),
    ];
    const close = async (): Promise<void> => {
      await connection.run(`PRAGMA foreign_keys = ${enforces}`);
      await connection.run(`PRAGMA legacy_alter_table = ${isLegacy}`);
      await connection.query(`PRAGMA busy_timeout = ${timeout}`);
    };
    try {
      await whenFree(connection, options, async () => {
        await connection.run('PRAGMA foreign_keys = OFF');
        await connection.run('PRAGMA legacy_alter_table = OFF');
      });
      // Inside a transaction the pragma does nothing, and dropping an old table would fire its cascades.
      if ((await pragma(connection, 'foreign_keys')) !== 0) {
        throw new Refusal(
          'SQLite did not turn foreign keys off, as happens inside a transaction. End the transaction first.',
        );
      }
    } catch (error) {
      await close().catch(() => undefined);
      throw error;
    }
    return close;
  },

  async begin(connection, options) {
    await whenFree(connection, options, () => connection.run('BEGIN IMMEDIATE'));
    await connection.query(`PRAGMA busy_timeout = ${timeouts.get(connection)}`);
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
