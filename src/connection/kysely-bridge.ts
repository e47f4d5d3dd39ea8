import type { QueryResult, Statement } from '../sql';
import { StatementFailure, throwDriverError } from './statement-failure';

/**
 * A Kysely instance or transaction, or one of its connections. It must have no plugins, because one that renames
 * columns or parses JSON would change what the rows mean.
 */
export interface QueryRunner {
  executeQuery(query: never): Promise<unknown>;
}

/** A statement's text, and what kind of statement it is. */
export interface SqlText {
  readonly sql: string;
  readonly kind: Statement['kind'];
  readonly returnsRows?: boolean;
}

let queryCount = 0;

/** All of relata's SQL reaches Kysely here. If the driver throws, this throws a `StatementFailure`. */
export async function execute(
  runner: QueryRunner,
  statement: SqlText,
  parameters: readonly unknown[] = [],
): Promise<QueryResult> {
  const { sql } = statement;
  const compiledQuery = {
    sql,
    parameters,
    query: kyselyNodeOf(statement),
    queryId: { queryId: `relata${++queryCount}` },
  };
  try {
    return (await runner.executeQuery(compiledQuery as never)) as QueryResult;
  } catch (error) {
    throw new StatementFailure(error, sql);
  }
}

/** For reading a database's catalog. If a query fails, the function throws the driver's own error. */
export function queryRunnerOf(db: QueryRunner & { withoutPlugins?(): QueryRunner }): RunQuery {
  const plain = db.withoutPlugins?.() ?? db;
  return async <Row>(sql: string, parameters?: readonly unknown[]) =>
    (await execute(plain, { kind: 'select', sql }, parameters).catch(throwDriverError)).rows as Row[];
}

/** Runs a statement that only reads, and gives its rows. */
export type RunQuery = <Row>(sql: string, parameters?: readonly unknown[]) => Promise<Row[]>;

const KYSELY_NODES = {
  select: Object.freeze({ kind: 'SelectQueryNode' }),
  insert: Object.freeze({ kind: 'InsertQueryNode' }),
  update: Object.freeze({ kind: 'UpdateQueryNode' }),
  delete: Object.freeze({ kind: 'DeleteQueryNode', from: { kind: 'FromNode', froms: [] } }),
};

const INSERT_RETURNING = Object.freeze({
  ...KYSELY_NODES.insert,
  returning: { kind: 'ReturningNode', selections: [] },
});

/** Some drivers look at the node to decide whether to fetch rows, or whether a read replica may run the statement. */
function kyselyNodeOf({ kind, returnsRows, sql }: SqlText): object {
  if (kind === 'command' && returnsRows) return KYSELY_NODES.select;
  if (kind === 'command') return { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
  return kind === 'insert' && returnsRows ? INSERT_RETURNING : KYSELY_NODES[kind];
}
