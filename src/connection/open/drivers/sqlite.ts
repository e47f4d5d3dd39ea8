import { mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { ConnectionError } from '../connection-error';
import { IN_MEMORY, type SqliteAddress } from '../url/sqlite-url';
import type { DriverOptions } from './driver-options';
import { adaptNodeSqlite, loadNodeSqlite, type SqliteDatabase, type SqliteDriver } from './node-sqlite';
import { exportsOf, loadPackage, refuseDriver, refuseMissingPackage } from './user-packages';

export async function openSqliteFile(
  { target, mode, busyTimeout }: SqliteAddress,
  options: DriverOptions,
): Promise<SqliteDatabase> {
  const Driver = options.driver === undefined ? await findDriver() : givenDriver(options.driver);
  const isInMemory = target === IN_MEMORY;
  const isReadOnly = options.readOnly === true || mode === 'ro';
  if (!isInMemory) checkFile(target, options.create === true && mode === 'rwc');
  const database = new Driver(target, { readonly: isReadOnly && !isInMemory });
  try {
    database.prepare(`PRAGMA busy_timeout = ${busyTimeout}`).all([]);
    database.prepare('PRAGMA foreign_keys = ON').run([]);
    // libsql ignores the option `readonly`.
    if (isReadOnly) database.prepare('PRAGMA query_only = ON').run([]);
    // A file that is no database fails only when it is first read.
    database.prepare('SELECT count(*) FROM sqlite_master').all([]);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

async function findDriver(): Promise<SqliteDriver> {
  return (
    (await loadPackage<SqliteDriver>('better-sqlite3')) ??
    (await loadPackage<SqliteDriver>('libsql')) ??
    adaptNodeSqlite(loadNodeSqlite()) ??
    refuseMissingPackage('better-sqlite3')
  );
}

function givenDriver(module: object): SqliteDriver {
  const driver = exportsOf(module);
  if (typeof driver === 'function') return driver as SqliteDriver;
  return adaptNodeSqlite(driver) ?? refuseDriver('better-sqlite3, libsql or, from Node 22.16, node:sqlite');
}

function checkFile(path: string, mayCreate: boolean): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new ConnectionError(`${path} is a folder. Name a SQLite file.`);
  if (stats) return;
  if (!mayCreate) throw new ConnectionError(`There is no SQLite file called ${path}.`);
  mkdirSync(dirname(path), { recursive: true });
}
