import type { StoreDialectName } from '../../relational';
import type { Database } from '../database';
import type { DatabaseAddress } from './database-url';
import { openSqliteFile, type FileOptions } from './sqlite-file';
import { requirePackage } from './user-packages';

/** A Kysely instance that the command made, and so must close. */
export interface OwnDatabase extends Database {
  connection(): { execute<T>(work: (connection: Database) => Promise<T>): Promise<T> };
  destroy(): Promise<void>;
}

type DialectClass = new (config: object) => object;

/** What is used of Kysely. It is the same in 0.28 and 0.29. */
interface KyselyPackage {
  readonly Kysely: new (config: { dialect: object }) => OwnDatabase;
  readonly SqliteDialect: DialectClass;
  readonly PostgresDialect: DialectClass;
  readonly MysqlDialect: DialectClass;
}

interface Emitter {
  on(event: string, listener: (value: Emitter) => void): Emitter;
}

/** In milliseconds. Without it, pg waits for a silent server for ever. */
const CONNECT_TIMEOUT = 15_000;

type MakeDialect = (kysely: KyselyPackage, target: string, options: FileOptions) => Promise<object>;

const DRIVERS: Readonly<Record<StoreDialectName, MakeDialect>> = {
  sqlite: async ({ SqliteDialect }, path, options) =>
    new SqliteDialect({ database: await openSqliteFile(path, options) }),

  async postgres({ PostgresDialect }, connectionString) {
    const { Pool } = await requirePackage<{ Pool: new (config: object) => Emitter }>('pg');
    const pool = new Pool({ connectionString, connectionTimeoutMillis: CONNECT_TIMEOUT });
    // With no listener, pg ends the process when a connection is lost. The running statement reports it anyway.
    const ignore = (): void => {};
    pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
    return new PostgresDialect({ pool });
  },

  async mysql({ MysqlDialect }, uri) {
    const { createPool } = await requirePackage<{ createPool: (config: object) => object }>('mysql2');
    return new MysqlDialect({ pool: createPool({ uri, connectTimeout: CONNECT_TIMEOUT }) });
  },
};

/** Makes a Kysely instance from the packages of the user's project. */
export async function createKysely(
  { dialect, target }: DatabaseAddress,
  options: FileOptions,
): Promise<OwnDatabase> {
  const kysely = await requirePackage<KyselyPackage>('kysely');
  return new kysely.Kysely({ dialect: await DRIVERS[dialect](kysely, target, options) });
}
