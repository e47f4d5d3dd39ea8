import type { AlterStatement, Connection, LockOptions, RunDialect } from '../../../alter';
import { quoteTable } from '../../../relational';
import { pause } from '../../../util/pause';
import { postgres, text } from '../schema/dialect';
import { readCatalog, readRoutines } from './catalog';
import { restore } from './restore';
import { checkAtOnce, revealRows } from './row-access';
import { lockTables } from './table-locks';

/** The letters "rela" as a number. The other half of the lock's key stands for the schema. */
const LOCK_CLASS = 0x72656c61;

/** Text with no time zone means UTC, and a float prints all of its digits. */
export const SETTINGS = ["SET LOCAL TIME ZONE 'UTC'", 'SET LOCAL extra_float_digits = 3'];

export function lockSql(lock: string, schema: string | undefined): string {
  return `${lock}(${LOCK_CLASS}, hashtext(${schema === undefined ? "coalesce(current_schema(), '')" : text(schema)}))`;
}

const MILLISECONDS_PER_WAIT = 50;
const LOCK_FAILURES = ['55P03', '40P01'];

/**
 * The lock and the settings belong to the transaction, so they also work behind a pooler that shares sessions. It waits
 * outside any transaction, because an index that the other run builds concurrently would wait for that transaction.
 */
async function begin(connection: Connection, options: LockOptions): Promise<void> {
  const tryLock = `SELECT ${lockSql('pg_try_advisory_xact_lock', options.table.schema)} AS taken`;
  for (;;) {
    // At a stricter level, the rows would be read as they were before their tables were locked.
    await connection.run('BEGIN ISOLATION LEVEL READ COMMITTED');
    try {
      if ((await connection.query(tryLock))[0]!.taken) {
        for (const sql of [...SETTINGS, `SET LOCAL lock_timeout = ${Math.ceil(options.timeout)}`]) {
          await connection.run(sql);
        }
        return;
      }
    } catch (error) {
      await connection.run('ROLLBACK').catch(() => undefined);
      throw error;
    }
    await connection.run('ROLLBACK');
    options.onWait();
    await pause(MILLISECONDS_PER_WAIT);
  }
}

/** Meanwhile the session holds the lock. */
async function outsideTransaction(
  connection: Connection,
  options: LockOptions,
  work: () => Promise<void>,
): Promise<void> {
  const { schema } = options.table;
  const unlock = (): Promise<unknown> => connection.query(`SELECT ${lockSql('pg_advisory_unlock', schema)}`);
  await connection.query(`SELECT ${lockSql('pg_advisory_lock', schema)}::text`);
  try {
    await connection.run('COMMIT');
    await work();
    await begin(connection, options);
  } catch (error) {
    await unlock().catch(() => undefined);
    throw error;
  }
  await unlock();
}

/** Drops an index that an interruption left invalid. Returns whether a valid one is there. */
async function dropIfInvalid(connection: Connection, { onlineIndex }: AlterStatement): Promise<boolean> {
  const name = quoteTable(onlineIndex!, postgres.quote);
  const [index] = await connection.query(
    `SELECT indisvalid FROM pg_index WHERE indexrelid = to_regclass(${text(name)})`,
  );
  if (index && !index.indisvalid) await connection.run(`DROP INDEX CONCURRENTLY ${name}`);
  return index?.indisvalid === true;
}

export const postgresRunner: RunDialect = {
  open: () => Promise.resolve(() => Promise.resolve()),
  begin,
  outsideTransaction,
  isLockFailure: ({ code }) => LOCK_FAILURES.includes(code as string),
  async hasTable(connection, { schema, name }) {
    // A history table further along the search path belongs to another schema's migrations.
    const place = schema === undefined ? 'current_schema()' : text(schema);
    const rows = await connection.query(
      `SELECT 1 FROM pg_tables WHERE schemaname = ${place} AND tablename = ${text(name)}`,
    );
    return rows.length > 0;
  },
  lockTables,
  readCatalog,
  restore,
  revealRows,
  checkAtOnce,
  readRoutines,
  onlineIndexes: {
    async build(connection, statement) {
      if (await dropIfInvalid(connection, statement)) return;
      await connection.run(statement.sql.replace('CREATE INDEX', 'CREATE INDEX CONCURRENTLY'));
    },
    async abandon(connection, statement) {
      await dropIfInvalid(connection, statement);
    },
  },
};
