import { mkdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { ConnectionError } from './connection-error';
import { loadPackage, refuseMissingPackage } from './user-packages';

export interface FileOptions {
  /** Whether to make a SQLite file that does not exist. */
  readonly createFile?: boolean;
  readonly readOnly?: boolean;
}

/** What Kysely's `SqliteDialect` uses of better-sqlite3. */
interface SqliteDatabase {
  prepare(sql: string): {
    readonly reader: boolean;
    all(parameters: readonly unknown[]): unknown;
    run(parameters: readonly unknown[]): unknown;
  };
  close(): void;
}

type SqliteDriver = new (path: string, options: object) => SqliteDatabase;

/** How long a statement waits for another process's lock, in milliseconds. */
const BUSY_TIMEOUT = 5000;

/** Opens a file with better-sqlite3, libsql or Node's own driver, whichever is found first. */
export async function openSqliteFile(path: string, options: FileOptions): Promise<SqliteDatabase> {
  const isInMemory = path === ':memory:';
  const Driver =
    (await loadPackage<SqliteDriver>('better-sqlite3')) ??
    (await loadPackage<SqliteDriver>('libsql')) ??
    nodeSqliteDriver() ??
    refuseMissingPackage('better-sqlite3');
  if (!isInMemory) checkFile(path, options);
  const database = new Driver(path, { readonly: Boolean(options.readOnly) && !isInMemory });
  database.prepare(`PRAGMA busy_timeout = ${BUSY_TIMEOUT}`).all([]);
  // libsql ignores the option above.
  if (options.readOnly) database.prepare('PRAGMA query_only = ON').run([]);
  // A file that is no database fails only when it is first read.
  database.prepare('SELECT count(*) FROM sqlite_master').all([]);
  return database;
}

function checkFile(path: string, { createFile }: FileOptions): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw new ConnectionError(`${path} is a folder. Name a SQLite file.`);
  if (stats) return;
  if (!createFile) throw new ConnectionError(`There is no SQLite file called ${path}.`);
  mkdirSync(dirname(path), { recursive: true });
}

interface NodeSqlite {
  readonly DatabaseSync: new (
    path: string,
    options: { readOnly: boolean },
  ) => {
    prepare(sql: string): {
      columns(): unknown[];
      all(...parameters: unknown[]): unknown;
      run(...parameters: unknown[]): unknown;
    };
    close(): void;
  };
}

/** `node:sqlite`, made to look like better-sqlite3. It needs Node 22.16, which tells a statement's columns. */
function nodeSqliteDriver(): SqliteDriver | undefined {
  let sqlite: NodeSqlite & { StatementSync?: { prototype: object } };
  try {
    sqlite = createRequire(__filename)('node:sqlite') as NodeSqlite;
  } catch {
    return undefined;
  }
  if (!sqlite.StatementSync || !('columns' in sqlite.StatementSync.prototype)) return undefined;
  return class {
    readonly #database: InstanceType<NodeSqlite['DatabaseSync']>;

    constructor(path: string, { readonly = false }: { readonly?: boolean }) {
      this.#database = new sqlite.DatabaseSync(path, { readOnly: readonly });
    }

    prepare(sql: string): ReturnType<SqliteDatabase['prepare']> {
      const statement = this.#database.prepare(sql);
      return {
        reader: statement.columns().length > 0,
        all: (parameters) => statement.all(...parameters),
        run: (parameters) => statement.run(...parameters),
      };
    }

    close(): void {
      this.#database.close();
    }
  };
}
