import {
  Kysely,
  MysqlDialect,
  PostgresDialect,
  SqliteDialect,
  type MysqlPool,
  type SqliteDatabase,
} from 'kysely';
import Database from 'libsql';
import { createPool } from 'mysql2';
import { Pool } from 'pg';
import { migrate } from 'relata/migrations';
import { Store, type PendingChange } from 'relata/store';
import { migrations } from './migrations';
import { model, Timestamped } from './model';

/** Connects, and brings the tables up to date. `url` is a PostgreSQL or MySQL URL, or else the path of a SQLite file. */
export async function openDatabase(url: string) {
  const { db, dialect } = connect(url);
  await migrate({ db, dialect, migrations });
  const store = new Store({ model, db, dialect, beforeSave: setTimestamps });
  return { store, close: () => db.destroy() };
}

function connect(url: string) {
  if (/^postgres(ql)?:/.test(url)) return postgres(url);
  return url.startsWith('mysql:') ? mysql(url) : sqlite(url.replace(/^sqlite:/, ''));
}

function mysql(url: string) {
  const pool = createPool(url) as unknown as MysqlPool;
  return { db: new Kysely({ dialect: new MysqlDialect({ pool }) }), dialect: 'mysql' as const };
}

function postgres(connectionString: string) {
  const pool = new Pool({ connectionString });
  // Without these listeners, pg ends the process when a connection is lost.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', console.error));
  return { db: new Kysely({ dialect: new PostgresDialect({ pool }) }), dialect: 'postgres' as const };
}

function sqlite(path: string) {
  const database = new Database(path) as SqliteDatabase;
  return { db: new Kysely({ dialect: new SqliteDialect({ database }) }), dialect: 'sqlite' as const };
}

function setTimestamps(changes: readonly PendingChange[]) {
  const now = new Date();
  for (const { kind, entity } of changes) {
    if (!(entity instanceof Timestamped)) continue;
    if (kind === 'insert') entity.createdAt = now;
    if (kind !== 'delete') entity.updatedAt = now;
  }
}
