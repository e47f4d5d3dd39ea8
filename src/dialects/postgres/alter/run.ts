import type { RunDialect } from '../../../alter';
import { text } from '../schema/dialect';

/** The letters "rela" as a number. The other half of the lock's key stands for the schema. */
const LOCK_CLASS = 0x72656c61;

/** Text with no time zone means UTC, and a float prints all of its digits. */
export const SETTINGS = ["SET LOCAL TIME ZONE 'UTC'", 'SET LOCAL extra_float_digits = 3'];

export function lockSql(lock: string, schema: string | undefined): string {
  return `${lock}(${LOCK_CLASS}, hashtext(${schema === undefined ? "coalesce(current_schema(), '')" : text(schema)}))`;
}

// The lock and the settings belong to the transaction, so they also work behind a pooler that shares sessions.
export const postgresRunner: RunDialect = {
  open: () => Promise.resolve(() => Promise.resolve()),

  async begin(connection, options) {
    const { schema } = options.table;
    // At a stricter level, the history would be read as it was before the wait.
    await connection.run('BEGIN ISOLATION LEVEL READ COMMITTED');
    try {
      const [row] = await connection.query(`SELECT ${lockSql('pg_try_advisory_xact_lock', schema)} AS taken`);
      if (!row!.taken) {
        options.onWait();
        await connection.query(`SELECT ${lockSql('pg_advisory_xact_lock', schema)}`);
      }
      for (const setting of SETTINGS) await connection.run(setting);
    } catch (error) {
      await connection.run('ROLLBACK').catch(() => undefined);
      throw error;
    }
  },

  async hasTable(connection, { schema, name }) {
    // A history table further along the search path belongs to another schema's migrations.
    const place = schema === undefined ? 'current_schema()' : text(schema);
    const rows = await connection.query(
      `SELECT 1 FROM pg_tables WHERE schemaname = ${place} AND tablename = ${text(name)}`,
    );
    return rows.length > 0;
  },
};
