import { compile, type CompiledStatement } from '../../sql/statements/compiler';
import type { Statement } from '../../sql/statements/nodes';
import type { Executor, QueryResult } from '../../sql/statements/query-dialect';
import type { Database } from '../database';
import type { StoreContext } from '../store-context';

let queryCount = 0;

/** Runs relata's statements through Kysely. */
export class KyselyExecutor implements Executor {
  readonly #db: Database;

  constructor(
    private readonly context: StoreContext,
    db: Database,
  ) {
    // A plugin that renames columns or parses JSON would change what the rows mean.
    this.#db = db.withoutPlugins();
  }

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

  #execute(statement: CompiledStatement, args: readonly unknown[]): Promise<QueryResult> {
    const compiledQuery = {
      sql: statement.sql,
      parameters: statement.bind(args),
      query: { kind: 'RawNode', sqlFragments: [statement.sql], parameters: [] },
      queryId: { queryId: `relata${++queryCount}` },
    };
    return this.#db.executeQuery(compiledQuery as never) as Promise<QueryResult>;
  }
}
