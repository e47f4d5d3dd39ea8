/**
 * A Kysely instance or transaction, of any database type. This lists only the members that the store needs, so
 * that Kysely's ESM and CommonJS builds both fit, and a program that uses only `Tracker` needs neither.
 */
export interface Database {
  readonly isTransaction: boolean;
  withoutPlugins(): Database;
  executeQuery(query: never): Promise<unknown>;
  transaction(): { execute<T>(work: (transaction: Database) => Promise<T>): Promise<T> };
}

interface PluginHolder {
  getExecutor?(): { readonly plugins?: readonly unknown[] };
}

function mayHavePlugins(db: Database): boolean {
  return (db as PluginHolder).getExecutor?.().plugins?.length !== 0;
}

/** Kysely's own `withoutPlugins` makes a new instance, which costs a small request a noticeable share of its time. */
export function withoutPlugins(db: Database): Database {
  return mayHavePlugins(db) ? db.withoutPlugins() : db;
}

interface QuerySource {
  selectFrom?(table: string): { toOperationNode(): SelectNode };
}

interface SelectNode {
  readonly from?: {
    readonly froms: readonly { readonly table?: { readonly schema?: { readonly name: string } } }[];
  };
}

/** The schema that `withSchema()` gave a Kysely instance. Kysely shows it only in the queries that it builds. */
export function schemaOf(db: Database): string | undefined {
  if (!mayHavePlugins(db)) return undefined;
  try {
    return (db as QuerySource).selectFrom?.('relata').toOperationNode().from?.froms[0]?.table?.schema?.name;
  } catch {
    // Another plugin refused the query, as one may that checks the names of tables.
    return undefined;
  }
}
