import { CompiledQuery, type Kysely } from 'kysely';
import { openDatabase, type OpenOptions } from '../../src/connection/open/open-database';

const opened: Kysely<any>[] = [];

afterEach(() => Promise.all(opened.splice(0).map((db) => db.destroy())));

const DRIVERS = { postgres: 'pg', mysql: 'mysql2' };

/** Opens a URL for the length of a test. Jest cannot run `import()`, so the packages are given, as for a bundler. */
export async function open(url: string, options: Partial<OpenOptions> = {}) {
  const name = Object.entries(DRIVERS).find(([scheme]) => url.startsWith(scheme))?.[1] ?? 'better-sqlite3';
  const { db } = await openDatabase({
    url,
    kysely: jest.requireActual('kysely'),
    driver: jest.requireActual(name),
    ...options,
  });
  opened.push(db as Kysely<any>);
  return db as Kysely<any>;
}

/** The last value of the first row. */
export async function valueOf(db: Kysely<any>, sql: string) {
  const { rows } = await db.executeQuery<object>(CompiledQuery.raw(sql));
  return Object.values(rows[0] ?? {}).at(-1);
}

export function withQuery(url: string, query: string) {
  return `${url}${url.includes('?') ? '&' : '?'}${query}`;
}
