/* eslint-disable @typescript-eslint/no-require-imports -- A program loads only the driver that it uses. */
import { Kysely, PostgresDialect, sql, SqliteDialect } from 'kysely';
import { POSTGRES_OPTIONS, type ServerOptions } from './server';

export function connect({ url, file }: ServerOptions) {
  const dialect = url
    ? new PostgresDialect({
        pool: new (require('pg').Pool)({ connectionString: url, options: POSTGRES_OPTIONS }),
      })
    : new SqliteDialect({ database: new (require('better-sqlite3'))(file) });
  const db = new Kysely<any>({ dialect });
  return { db, query: async (text: string) => (await sql.raw(text).execute(db)).rows };
}
