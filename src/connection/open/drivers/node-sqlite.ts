import { createRequire } from 'node:module';

/** What Kysely's `SqliteDialect` uses of better-sqlite3. */
export interface SqliteDatabase {
  prepare(sql: string): {
    readonly reader: boolean;
    all(parameters: readonly unknown[]): unknown;
    run(parameters: readonly unknown[]): unknown;
  };
  close(): void;
}

export type SqliteDriver = new (path: string, options: object) => SqliteDatabase;

interface NodeSqlite {
  readonly StatementSync?: { readonly prototype: object };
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
export function adaptNodeSqlite(module: unknown): SqliteDriver | undefined {
  const sqlite = module as NodeSqlite;
  if (!sqlite?.StatementSync || !('columns' in sqlite.StatementSync.prototype)) return undefined;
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

export function loadNodeSqlite(): unknown {
  try {
    return createRequire(__filename)('node:sqlite');
  } catch {
    return undefined;
  }
}
