import type { AlterStatement } from '../../alter';
import { canonicalJson } from '../../values/canonical-json';
import { contentOf, hashOf } from '../checksum';
import { MigrationError } from '../errors';
import type { Progress } from './history-table';
import { prepareChange, type MoveContext } from './move-context';
import type { Stage } from './moves';

/** Statements that change only rows. They commit together with the record of them. */
const CHANGES_ROWS = /^\s*(insert|update|delete|replace|select)\b/i;

/**
 * Makes a move on a database that commits each definition by itself, and records its progress by statement.
 *
 * A definition and the record of it cannot commit together. So the record says beforehand what the tables look
 * like. If the process dies, the next run looks at them again, and so knows whether the statement ran.
 */
export class ResumableMove {
  #hasRow: boolean;
  /** A checksum of the snapshot and the answers. */
  #planned: Promise<string> | undefined;

  constructor(
    private readonly context: MoveContext,
    private progress: Progress | undefined,
  ) {
    this.#hasRow = progress !== undefined || context.move.direction === 'down';
  }

  /** Whether the database is no longer as it was before the move. */
  get hasBegun(): boolean {
    return this.progress !== undefined;
  }

  async run(): Promise<void> {
    const { connection, table, move, row, stages } = this.context;
    if (this.progress) await this.#checkUnedited(this.progress);
    await this.#settle();
    try {
      for (let stage = this.progress?.stage ?? 0; stage < stages.length; stage++) await this.#runStage(stage);
    } catch (error) {
      // If the connection is lost, the next run does this.
      await this.#settleAfterFailure().catch(() => undefined);
      throw error;
    }
    if (move.direction === 'down') return connection.run(table.delete(row.name));
    if (!this.#hasRow) return this.#insertRow(undefined);
    const { checksum, codeChecksum, appliedAt } = row;
    await connection.run(
      table.update(row.name, {
        checksum,
        code_checksum: codeChecksum,
        applied_at: appliedAt,
        progress: undefined,
        statements: undefined,
      }),
    );
  }

  async #runStage(position: number): Promise<void> {
    const { context } = this;
    const stage = context.stages[position]!;
    if (stage.kind === 'function') {
      await this.#record(position, 0, undefined);
      context.announce(stage.name);
      return this.#inTransaction(
        () => stage.run(context.connection.forFunctionStep()),
        () => this.#record(position + 1, 0, undefined),
      );
    }
    const start = this.progress?.stage === position ? this.progress.statement : 0;
    const statements = await this.#statementsOf(stage, start > 0);
    if (start >= statements.length) return;
    await this.#record(
      position,
      start,
      statements[start],
      stage.kind === 'change' && start === 0 ? statements : undefined,
    );
    for (let next = start + 1; next <= statements.length; next++) {
      const { sql } = statements[next - 1]!;
      context.announce(sql);
      const record = (): Promise<void> =>
        next < statements.length
          ? this.#record(position, next, statements[next])
          : this.#record(position + 1, 0, undefined);
      await this.#inTransaction(() => context.connection.run(sql), record);
    }
  }

  async #statementsOf(
    stage: Exclude<Stage, { kind: 'function' }>,
    hasBegun: boolean,
  ): Promise<AlterStatement[]> {
    const { context } = this;
    if (stage.kind === 'sql') return [{ sql: stage.sql }];
    if (hasBegun) return (await context.table.readStatements(context.connection, context.row.name))!;
    return (await prepareChange(context, stage.change)) as AlterStatement[];
  }

  async #inTransaction(work: () => unknown, record: () => Promise<void>): Promise<void> {
    const { connection } = this.context;
    await connection.run('START TRANSACTION');
    await work();
    await record();
    await connection.run('COMMIT');
  }

  /** Records that all before this statement of this stage is done. */
  async #record(
    stage: number,
    statement: number,
    next: AlterStatement | undefined,
    statements?: readonly AlterStatement[],
  ): Promise<void> {
    const { connection, table, move, row } = this.context;
    const done: Progress = {
      direction: move.direction,
      stage,
      statement,
      begun: await this.#checksumOfBegun(stage, statement),
    };
    if (!this.#hasRow) await this.#insertRow(done);
    const progress = { ...done, definitions: next && (await this.#definitionsChangedBy(next)) };
    await connection.run(table.update(row.name, statements ? { progress, statements } : { progress }));
    this.progress = progress;
  }

  async #insertRow(progress: Progress | undefined): Promise<void> {
    const { connection, table, hasTable, row } = this.context;
    if (!hasTable) for (const sql of table.create()) await connection.run(sql);
    await connection.run(table.insert({ ...row, progress }));
    this.#hasRow = true;
  }

  async #definitionsChangedBy({ sql, defines }: AlterStatement): Promise<string | undefined> {
    const { connection, runner } = this.context;
    return !defines && CHANGES_ROWS.test(sql)
      ? undefined
      : hashOf(await runner.definitionsOf!(connection, defines));
  }

  /** Finds out whether the statement that may have been running did run. */
  async #settle(): Promise<void> {
    const { progress, context } = this;
    if (progress?.definitions === undefined) return;
    const { stage, statement, definitions } = progress;
    const current = context.stages[stage];
    const statements = current?.kind === 'change' ? await this.#statementsOf(current, true) : [{ sql: '' }];
    const hasRun = (await this.#definitionsChangedBy(statements[statement]!)) !== definitions;
    if (hasRun && statement + 1 === statements.length) await this.#record(stage + 1, 0, undefined);
    else await this.#record(stage, statement + Number(hasRun), undefined);
  }

  /** The user may now change the tables by hand, to fix the cause. That must not look as if the statement had run. */
  async #settleAfterFailure(): Promise<void> {
    const { connection, table, move, row } = this.context;
    await connection.run('ROLLBACK');
    this.progress = (await table.read(connection))?.find(({ name }) => name === row.name)?.progress;
    await this.#settle();
    if (this.progress?.stage !== 0 || this.progress.statement !== 0) return;
    await connection.run(
      move.direction === 'up'
        ? table.delete(row.name)
        : table.update(row.name, { progress: undefined, statements: undefined }),
    );
    this.progress = undefined;
  }

  async #checkUnedited({ stage, statement, begun }: Progress): Promise<void> {
    if (begun === (await this.#checksumOfBegun(stage, statement))) return;
    const { name } = this.context.row;
    const message = `The migration ${name} is unfinished, and a part of it that has run was edited. Undo the edit. Only the steps of your own that have not run may change.`;
    throw new MigrationError('edited-migration', message, { migration: name });
  }

  async #checksumOfBegun(stage: number, statement: number): Promise<string> {
    const { stages, move } = this.context;
    this.#planned ??= hashOf(canonicalJson([move.migration.snapshot, move.migration.answers]));
    const begun = stages.slice(0, statement > 0 ? stage + 1 : stage).map((each) => {
      if (each.kind === 'sql') return contentOf({ kind: 'sql', up: each.sql });
      return each.kind === 'change' ? each.part : { name: each.name };
    });
    return hashOf(canonicalJson([await this.#planned, begun]));
  }
}
