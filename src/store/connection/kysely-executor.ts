import { compile, type CompiledStatement } from '../../sql/compiler';
import type { Statement } from '../../sql/nodes';
import type { Executor, QueryResult } from '../../sql/query-dialect';
import type { StoreContext } from '../store-context';
import { StatementFailure } from './statement-failure';

/**
 * A Kysely instance or transaction, or one of its connections. It must have no plugins, because one that renames
 * columns or parses JSON would change what the rows mean.
 */
export interface QueryRunner {
  executeQuery(query: never): Promise<unknown>;
}

let queryCount = 0;

/** Runs relata's statements through Kysely. If the driver throws, it throws a `StatementFailure`. */
export class KyselyExecutor implements Executor {
  constructor(
    private readonly context: StoreContext,
    private readonly runner: QueryRunner,
  ) {}

  run(statement: Statement, args: readonly unknown[] = []): Promise<QueryResult> {
    return this.#execute(compile(statement, this.context.dialect), args);
  }

  runShape(shape: string, build: () => Statement, args: readonly unknown[]): Promise<QueryResult> {
    const { statements, dialect } = this.context;
    return this.#execute(
      statements.get(shape, () => compile(build(), dialect)),
      args,
    );
  }

  async #execute(statement: CompiledStatement, args: readonly unknown[]): Promise<QueryResult> {
    const compiledQuery = {
      sql: statement.sql,
      parameters: statement.bind(args),
      query: kyselyNodeOf(statement),
      queryId: { queryId: `relata${++queryCount}` },
    };
    try {
      return (await this.runner.executeQuery(compiledQuery as never)) as QueryResult;
    } catch (error) {
      throw new StatementFailure(error);
    }
  }
}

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
function kyselyNodeOf({ kind, returnsRows, sql }: CompiledStatement): object {
  if (kind === 'command') return { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
  return kind === 'insert' && returnsRows ? INSERT_RETURNING : KYSELY_NODES[kind];
}
