import type { AlterStatement, TableLock } from '../../alter';
import type { MoveContext } from './move-context';
import { refuseRowsInTheWay } from './preflight';

/** Runs statements one by one, each under its locks, on a database that commits each definition by itself. */
export class StatementRunner {
  #held: readonly TableLock[] | undefined;

  constructor(private readonly context: MoveContext) {}

  /** Takes these locks, unless it has them. With `undefined`, it gives up those that it has. */
  async hold(locks: readonly TableLock[] | undefined): Promise<void> {
    if (locks === this.#held) return;
    const { connection, runner, table } = this.context;
    this.#held = locks;
    await runner.stepwise!.hold(connection, locks ? [table.name, ...locks] : []);
  }

  async check({ checks = [] }: AlterStatement): Promise<void> {
    await refuseRowsInTheWay(this.context.connection, { preparation: [], checks });
  }

  /** A statement that only changes rows commits together with its record. */
  async run({ sql, before, after }: AlterStatement, record: () => Promise<void>): Promise<void> {
    const { connection } = this.context;
    this.context.announce(sql);
    await this.commit(async () => {
      if (before) await connection.run(before);
      await connection.run(sql).finally(() => after && connection.run(after));
      await record();
    });
  }

  /** Does some work in a transaction. */
  async commit(work: () => Promise<void>): Promise<void> {
    const { connection } = this.context;
    if (!this.#held) await connection.run('START TRANSACTION');
    await work();
    await connection.run('COMMIT');
  }

  async rollBack(): Promise<void> {
    await this.context.connection.run('ROLLBACK');
    await this.hold(undefined);
  }
}

/** The locks under which one of a list of statements runs. */
export function locksAt(
  statements: readonly AlterStatement[],
  position: number,
): readonly TableLock[] | undefined {
  const start = statements.findLastIndex(({ locks }, at) => locks && at <= position);
  return start < 0 || statements.slice(start, position).some(({ endsLocks }) => endsLocks)
    ? undefined
    : statements[start]!.locks;
}
