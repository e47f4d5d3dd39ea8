import type { Executor, QueryDialect, QueryResult, Statement, StatementCache } from '../sql';
import { execute, type QueryRunner } from './kysely-bridge';

/** Compiles statements for one database, and runs them through Kysely. */
export class KyselyExecutor implements Executor {
  constructor(
    private readonly target: StatementTarget,
    private readonly runner: QueryRunner,
  ) {}

  run(statement: Statement, args: readonly unknown[] = []): Promise<QueryResult> {
    const compiled = this.target.dialect.newCompiler().compile(statement);
    return execute(this.runner, compiled, compiled.bind(args));
  }

  runCached<Plan>(
    build: (plan: Plan) => Statement,
    plan: Plan,
    args: readonly unknown[],
  ): Promise<QueryResult> {
    const compiled = this.target.statements.get(build, plan);
    return execute(this.runner, compiled, compiled.bind(args));
  }
}

/** The database that statements are written for. */
export interface StatementTarget {
  readonly dialect: QueryDialect;
  readonly statements: StatementCache;
}
