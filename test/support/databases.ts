import { randomBytes } from 'node:crypto';
import SqliteDatabase from 'better-sqlite3';
import { CompiledQuery, Kysely, MysqlDialect, PostgresDialect, SqliteDialect, type Dialect } from 'kysely';
import { createPool } from 'mysql2';
import { Pool } from 'pg';
import type { Model } from 'relata';
import { Store, type StoreOptions } from 'relata/store';

export type DialectName = StoreOptions['dialect'];

/** Another driver than libsql, pg or mysql2. `test/drivers` lists them, and runs the tests on each. */
interface Driver {
  readonly dialect: DialectName;
  /** Absent for pg and mysql2, which are opened as in `npm test`. Only the Kysely version differs for them. */
  readonly open?: (address: string) => Dialect;
  readonly isEmbedded?: boolean;
  /** Whether the driver opens a new connection after each transaction. */
  readonly changesConnection?: boolean;
  /** Whether the driver throws when it reads an integer above 2^53. */
  readonly refusesBigIntegers?: boolean;
}

export const driver = (globalThis as { testDriver?: Driver }).testDriver;

const URLS = {
  sqlite: ':memory:',
  postgres: driver?.isEmbedded ? 'postgres://embedded' : process.env.RELATA_POSTGRES_URL,
  mysql: process.env.RELATA_MYSQL_URL,
};

/** The server behind `RELATA_MYSQL_URL`, as `global-setup.js` found it. */
export const mysqlServer: { isMariaDb?: boolean; hasLowerCaseNames?: boolean; generatesKeys?: boolean } =
  JSON.parse(process.env.RELATA_MYSQL_SERVER ?? '{}');

export const DIALECTS = Object.keys(URLS) as DialectName[];
export const SERVERS: DialectName[] = ['postgres', 'mysql'];

const cleanUps: (() => Promise<unknown>)[] = [];

export async function closeDatabases() {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}

afterEach(closeDatabases);

/** Declares tests once for each database. Those whose server has no URL are skipped. */
export function onDatabases(define: (dialect: DialectName) => void, dialects = DIALECTS) {
  for (const dialect of dialects)
    (URLS[dialect] && (!driver || driver.dialect === dialect) ? describe : describe.skip)(
      `on ${dialect}`,
      () => define(dialect),
    );
}

/** For tests that need several connections at once. */
export function onServers(define: (dialect: DialectName) => void) {
  onDatabases(define, driver?.isEmbedded ? [] : SERVERS);
}

export function uniqueName() {
  return `relata_${randomBytes(6).toString('hex')}`;
}

/** An empty database, or on PostgreSQL an empty schema, that is dropped after the test. */
export class TestDatabase {
  readonly statements: string[] = [];
  readonly db: Kysely<any>;

  private constructor(
    readonly dialect: DialectName,
    /** A URL or, for SQLite, a path. */
    readonly address: string,
  ) {
    this.db = this.connect();
  }

  static async create(dialect: DialectName, file = ':memory:') {
    if (dialect === 'sqlite') return new TestDatabase(dialect, file);
    const name = uniqueName();
    const server = new TestDatabase(dialect, URLS[dialect]!);
    await server.run(`CREATE SCHEMA ${name}`);
    server.dropSchemaAfterTest(name);
    const url = new URL(URLS[dialect]!);
    if (dialect === 'mysql') url.pathname = name;
    else url.searchParams.set('options', `-c search_path=${name}`);
    return new TestDatabase(dialect, url.href);
  }

  /** A further pool of connections to the same database. */
  connect() {
    const log = ({ query }: { query: CompiledQuery }) => void this.statements.push(query.sql);
    const db = new Kysely<any>({ dialect: this.kyselyDialect(), log });
    cleanUps.push(() => db.destroy());
    return db;
  }

  dropSchemaAfterTest(name: string) {
    cleanUps.push(() =>
      this.run(`DROP SCHEMA IF EXISTS ${name}${this.dialect === 'postgres' ? ' CASCADE' : ''}`),
    );
  }

  /** Runs SQL whose names are in double quotes, whatever the database. */
  async run(sql: string): Promise<any[]> {
    const text = this.dialect === 'mysql' ? sql.replaceAll('"', '`') : sql;
    const raw = CompiledQuery.raw(text);
    // kysely-node-sqlite returns rows only for a node of this kind.
    const query = /^SELECT/i.test(text) ? { ...raw, query: { kind: 'SelectQueryNode' as const } } : raw;
    const { rows } = await this.db.executeQuery<object>(query);
    return rows.map((row) => ({ ...row }));
  }

  /** The values of some columns, row by row, in order. */
  async rows(table: string, ...columns: string[]) {
    const list = columns.map((column) => `"${column}"`).join(', ');
    return (await this.run(`SELECT ${list} FROM "${table}" ORDER BY ${list}`)).map((row) =>
      Object.values(row),
    );
  }

  async count(table: string) {
    return Number((await this.run(`SELECT count(*) AS n FROM "${table}"`))[0].n);
  }

  /** The statements that some work runs, those of the transaction aside. */
  async statementsOf(work: () => Promise<unknown>) {
    this.statements.length = 0;
    await work();
    return this.statements.filter(
      (sql) => !/^(begin|commit|rollback|pragma (busy_timeout|incremental_vacuum))/i.test(sql),
    );
  }

  storeFor(model: Model, db = this.db) {
    return new Store({ model, db, dialect: this.dialect });
  }

  kyselyDialect(): Dialect {
    if (driver?.open && driver.dialect === this.dialect) return driver.open(this.address);
    if (this.dialect === 'sqlite') return new SqliteDialect({ database: new SqliteDatabase(this.address) });
    if (this.dialect === 'mysql') return new MysqlDialect({ pool: createPool(this.address) as never });
    const pool = new Pool({ connectionString: this.address });
    // Without listeners, pg ends the process when a connection is lost.
    pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
    return new PostgresDialect({ pool });
  }
}

/** A store on a new database with the model's schema, in which `entities` have been saved. */
export async function openStore(dialect: DialectName, model: Model, ...entities: object[]) {
  const database = await TestDatabase.create(dialect);
  const store = database.storeFor(model);
  await store.createSchema();
  const seeding = store.session();
  seeding.add(...entities);
  await seeding.save();
  return { database, store, session: store.session() };
}
