import type { RunQuery } from './introspector';

/** A Kysely instance or transaction, or one of its connections. */
export interface Queryable {
  executeQuery(query: never): Promise<unknown>;
  withoutPlugins?(): Queryable;
}

/** Some drivers look at the node to decide whether to fetch rows. */
const SELECT = Object.freeze({ kind: 'SelectQueryNode' });

let queryCount = 0;

/** Plugins are left out, because one that renames columns or parses JSON would change what the rows mean. */
export function queryRunnerOf(db: Queryable): RunQuery {
  const plain = db.withoutPlugins?.() ?? db;
  return async <Row>(sql: string, parameters: readonly unknown[] = []) => {
    const query = { sql, parameters, query: SELECT, queryId: { queryId: `relataSchema${++queryCount}` } };
    return ((await plain.executeQuery(query as never)) as { rows: Row[] }).rows;
  };
}
