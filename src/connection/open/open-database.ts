import type { StoreDialectName } from '../../relational';
import type { Database } from '../database';
import { ConnectionError, reasonOf } from './connection-error';
import type { DriverOptions } from './drivers/driver-options';
import { openMysqlPool } from './drivers/mysql';
import { openPostgresPool } from './drivers/postgres';
import { openSqliteFile } from './drivers/sqlite';
import { tlsAdviceFor } from './drivers/tls-attempts';
import { requirePackage } from './drivers/user-packages';
import { parseDatabaseUrl, type DatabaseAddress } from './url/database-url';

export interface OpenOptions extends DriverOptions {
  readonly url: string | undefined;
  /** The imported module `kysely`. By default, it is loaded from the user's project, which a bundler cannot follow. */
  readonly kysely?: object;
}

export interface OpenedDatabase {
  /** The caller must destroy it. */
  readonly db: OwnDatabase;
  readonly dialect: StoreDialectName;
  /** Names the database in messages. It has no password. */
  readonly label: string;
  /** The PostgreSQL schema that the URL names. */
  readonly schema: string | undefined;
}

/** A Kysely instance that relata made. */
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

/** Connects to the database that a URL names. Every failure is a `ConnectionError`, and leaves nothing open. */
export async function openDatabase(options: OpenOptions): Promise<OpenedDatabase> {
  const address = parseDatabaseUrl(options.url);
  const { dialect, label } = address;
  checkPoolSize(options);
  const kysely =
    (options.kysely as KyselyPackage | undefined) ?? (await requirePackage<KyselyPackage>('kysely'));
  let db: OwnDatabase | undefined;
  try {
    db = new kysely.Kysely({ dialect: await kyselyDialectFor(kysely, address, options) });
    // Kysely's destroy() closes only a driver that it has used.
    await db.connection().execute(() => Promise.resolve());
    return { db, dialect, label, schema: dialect === 'postgres' ? address.schemas[0] : undefined };
  } catch (error) {
    await db?.destroy().catch(() => {});
    throw error instanceof ConnectionError ? error : failureOf(address, error);
  }
}

function checkPoolSize({ poolSize }: OpenOptions): void {
  if (poolSize !== undefined && !(Number.isInteger(poolSize) && poolSize > 0)) {
    throw new ConnectionError('poolSize must be a whole number, 1 or more.');
  }
}

async function kyselyDialectFor(
  kysely: KyselyPackage,
  address: DatabaseAddress,
  options: DriverOptions,
): Promise<object> {
  switch (address.dialect) {
    case 'sqlite':
      return new kysely.SqliteDialect({ database: await openSqliteFile(address, options) });
    case 'postgres':
      return new kysely.PostgresDialect({ pool: await openPostgresPool(address, options) });
    case 'mysql':
      return new kysely.MysqlDialect({ pool: await openMysqlPool(address, options) });
  }
}

function failureOf(address: DatabaseAddress, cause: unknown): ConnectionError {
  const hint = address.dialect === 'sqlite' ? undefined : (tlsAdviceFor(address, cause) ?? address.hint);
  const reason = hint ? `${reasonOf(cause).replace(/\.$/, '')}. ${hint}` : reasonOf(cause);
  return new ConnectionError(`Cannot connect to ${address.label}: ${reason}`, { cause });
}
