import type {
  CompiledStatement,
  Executor,
  QueryDialect,
  QueryResult,
  Statement,
  StatementCache,
} from '../sql';
import { execute, type QueryRunner } from './kysely-bridge';
import { hasMessage, type StatementFailure } from './statement-failure';

/** Compiles statements for one database, and runs them through Kysely. */
export class KyselyExecutor implements Executor {
  constructor(
    private readonly target: StatementTarget,
    private readonly runner: QueryRunner,
  ) {}

  run(statement: Statement, args: readonly unknown[] = []): Promise<QueryResult> {
    return this.#execute(this.target.dialect.newCompiler().compile(statement), args);
  }

  runCached<Plan>(
    build: (plan: Plan) => Statement,
    plan: Plan,
    args: readonly unknown[],
  ): Promise<QueryResult> {
    return this.#execute(this.target.statements.get(build, plan), args);
  }

  #execute(statement: CompiledStatement, args: readonly unknown[]): Promise<QueryResult> {
    const parameters = statement.bind(args);
    const mayRetry = statement.kind === 'select' && this.target.dialect.retryQuery;
    return mayRetry
      ? this.#executeWithRetries(statement, parameters)
      : execute(this.runner, statement, parameters);
  }

  async #executeWithRetries(first: CompiledStatement, parameters: unknown[]): Promise<QueryResult> {
    for (let statement = first, attempts = 1; ; attempts++) {
      try {
        return await execute(this.runner, statement, parameters);
      } catch (failure) {
        const error = (failure as StatementFailure).driverError;
        const sql = hasMessage(error) && this.target.dialect.retryQuery!({ sql: first.sql, error, attempts });
        if (!sql) throw failure;
        statement = { ...first, sql };
      }
    }
  }
}

/** The database that statements are written for. */
export interface StatementTarget {
  readonly dialect: QueryDialect;
  readonly statements: StatementCache;
}
