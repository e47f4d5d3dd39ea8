import Database from 'better-sqlite3';
import { Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import { Pool } from 'pg';
import { BENCH_SCHEMA } from './steps';

/** An empty database, and a count of the statements run on it. */
export async function connect(url: string | undefined) {
  let count = 0;
  const dialect = url
    ? new PostgresDialect({
        pool: new Pool({ connectionString: url, options: `-c search_path=${BENCH_SCHEMA}` }),
      })
    : new SqliteDialect({ database: new Database(':memory:') });
  const db = new Kysely<any>({ dialect, log: () => void count++ });
  if (url)
    await sql.raw(`DROP SCHEMA IF EXISTS ${BENCH_SCHEMA} CASCADE; CREATE SCHEMA ${BENCH_SCHEMA}`).execute(db);
  return {
    db,
    statementCount: () => count,
    async countPosts(where: string) {
      const { rows } = await sql
        .raw<{ n: number }>(`SELECT count(*) AS n FROM "Post" WHERE ${where}`)
        .execute(db);
      return Number(rows[0]!.n);
    },
  };
}
