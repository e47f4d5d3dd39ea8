import type { Query, QueryResult } from '../sql/statements/query-dialect';

/**
 * A Kysely instance or transaction, of any database type. Only what the store calls is listed, so that
 * Kysely's ESM and CommonJS builds both fit, and neither is loaded for a `Tracker` alone.
 */
export interface Database {
  readonly isTransaction: boolean;
  withoutPlugins(): Database;
  executeQuery(query: never): Promise<unknown>;
  transaction(): { execute<T>(work: (transaction: Database) => Promise<T>): Promise<T> };
}

const SAVEPOINT = 'relata_save';

let queryCount = 0;

/** Plugins are left out, since one that renames columns or parses JSON would change what rows mean. */
export function queryOn(db: Database): Query {
  const plain = db.withoutPlugins();
  return (sql, parameters = []) => {
    const query = { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
    const compiled = { sql, parameters, query, queryId: { queryId: `relata${++queryCount}` } };
    return plain.executeQuery(compiled as never) as Promise<QueryResult>;
  };
}

/** Does all of the work or none of it: in a transaction of its own, or under a savepoint in the caller's. */
export async function atomically(db: Database, work: (query: Query) => Promise<void>): Promise<void> {
  // If the rollback fails too, as it does on a lost connection, Kysely throws that in place of the cause.
  const causes: unknown[] = [];
  const run = (transaction: Database): Promise<void> =>
    work(queryOn(transaction)).catch((error: unknown) => {
      causes.push(error);
      throw error;
    });
  try {
    await (db.isTransaction ? underSavepoint(db, run) : db.transaction().execute(run));
  } catch (error) {
    throw causes.length > 0 ? causes[0] : error;
  }
}

async function underSavepoint(db: Database, run: (transaction: Database) => Promise<void>): Promise<void> {
  const query = queryOn(db);
  await query(`SAVEPOINT ${SAVEPOINT}`);
  try {
    await run(db);
  } catch (error) {
    await query(`ROLLBACK TO SAVEPOINT ${SAVEPOINT}`);
    throw error;
  } finally {
    await query(`RELEASE SAVEPOINT ${SAVEPOINT}`);
  }
}
