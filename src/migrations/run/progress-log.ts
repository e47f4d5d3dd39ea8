import type { AlterStatement, PostponedRule } from '../../alter';
import { canonicalJson } from '../../values/canonical-json';
import { contentOf, hashOf } from '../checksum';
import { MigrationError } from '../errors';
import type { Progress, StoredStatements } from './history-table';
import type { MoveContext } from './move-context';

/** Statements that change only rows. They commit together with the record of them. */
const CHANGES_ROWS = /^\s*(insert|update|delete|replace|select)\b/i;

/**
 * Records how far a move has got, on a database that commits each definition by itself.
 *
 * A definition and the record of it cannot commit together. So the record says beforehand what the tables look
 * like. If the process dies, the next run looks at them again, and so knows whether the statement ran.
 */
export class ProgressLog {
  #hasRow: boolean;
  #statements: StoredStatements = {};
  /** A checksum of the snapshot and the answers. */
  #planned: Promise<string> | undefined;

  /** `progress` is `undefined` until the move has begun. */
  constructor(
    private readonly context: MoveContext,
    public progress: Progress | undefined,
    private readonly takesBack = progress?.takesBack,
  ) {
    this.#hasRow = progress !== undefined || takesBack !== undefined || context.move.direction === 'down';
  }

  /** Reads what an earlier run recorded, and finds out whether its last statement ran. */
  async open(): Promise<void> {
    const { connection, table, row } = this.context;
    if (!this.progress) return;
    await this.#checkUnedited(this.progress);
    this.#statements = await table.readStatements(connection, row.name, this.progress);
    await this.#settle();
  }

  /** The statements of a stage that has begun. They are `undefined` for a function, and if they were not kept. */
  statementsOf(position: number): readonly AlterStatement[] | undefined {
    const stage = this.context.stages[position];
    if (stage?.kind === 'sql') return [{ sql: stage.sql }];
    return stage?.kind === 'change' ? this.#statements[position] : undefined;
  }

  get postponed(): readonly PostponedRule[] | undefined {
    return this.#statements.postponed;
  }

  /** Records the statements of a stage, and that none of them has run. */
  async startStage(
    stage: number,
    statements: readonly AlterStatement[],
    postponed = this.postponed,
  ): Promise<void> {
    this.#statements = { ...this.#statements, [stage]: statements, postponed };
    await this.#write({ stage, statement: 0 }, undefined, { statements: this.#statements });
  }

  /** Records that all before this statement of this stage is done. `next` is the statement that is about to run. */
  record(stage: number, statement: number, next?: AlterStatement): Promise<void> {
    return this.#write({ stage, statement }, next);
  }

  /** Records that an undoing is about to run, after which only the statements before `undoingTo` are done. */
  recordUndoing(undoingTo: number, undo: AlterStatement): Promise<void> {
    const { stage, statement } = this.progress!;
    return this.#write({ stage, statement, undoingTo }, undo);
  }

  /** Records that the move is complete. */
  async finish(): Promise<void> {
    const { connection, table, move, row } = this.context;
    const { checksum, codeChecksum, appliedAt } = row;
    if (move.direction === 'down') await connection.run(table.delete(row.name));
    else if (!this.#hasRow) await this.#insertRow(undefined);
    else {
      await connection.run(
        table.update(row.name, {
          checksum,
          code_checksum: codeChecksum,
          applied_at: appliedAt,
          ...NO_PROGRESS,
        }),
      );
    }
    this.progress = undefined;
  }

  /** Records that nothing of the move is left. */
  async forget(): Promise<void> {
    const { connection, table, move, row } = this.context;
    const isAbsent = move.direction === 'up' && !this.takesBack;
    await connection.run(
      isAbsent
        ? table.delete(row.name)
        : table.update(row.name, { ...NO_PROGRESS, progress: this.takesBack?.progress }),
    );
    this.#hasRow = !isAbsent;
    this.progress = undefined;
  }

  /** The user may now change the tables by hand, to fix the cause. That must not look as if the statement had run. */
  async settleAfterFailure(): Promise<void> {
    const { connection, table, row, move } = this.context;
    const progress = (await table.read(connection))?.find(({ name }) => name === row.name)?.progress;
    this.progress = progress?.direction === move.direction ? progress : undefined;
    await this.#settle();
    if (this.progress?.stage === 0 && this.progress.statement === 0) await this.forget();
  }

  async #write(
    place: Pick<Progress, 'stage' | 'statement' | 'undoingTo'>,
    next: AlterStatement | undefined,
    more = {},
  ): Promise<void> {
    const { connection, table, move, row } = this.context;
    const begun = await this.#checksumOfBegun(place.stage, place.statement);
    const done: Progress = { direction: move.direction, ...place, begun, takesBack: this.takesBack };
    if (!this.#hasRow) await this.#insertRow(done);
    const progress = { ...done, definitions: next && (await this.#definitionsChangedBy(next)) };
    // A migration that was edited while it was unfinished is taken back as it is now.
    const checksums = this.takesBack && { checksum: row.checksum, code_checksum: row.codeChecksum };
    await connection.run(table.update(row.name, { progress, ...checksums, ...more }));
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
      : hashOf(await runner.stepwise!.definitionsOf(connection, defines));
  }

  /** Finds out whether the statement that may have been running did run. */
  async #settle(): Promise<void> {
    if (this.progress?.definitions === undefined) return;
    const { stage, statement, definitions, undoingTo } = this.progress;
    const statements =
      this.context.stages[stage]?.kind === 'change' ? this.#statements[stage]! : [{ sql: '' }];
    const running = undoingTo === undefined ? statements[statement]! : statements[undoingTo]!.undo![0]!;
    const hasRun = (await this.#definitionsChangedBy(running)) !== definitions;
    const done = hasRun ? (undoingTo ?? statement + 1) : statement;
    await (done === statements.length ? this.record(stage + 1, 0) : this.record(stage, done));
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

const NO_PROGRESS = { progress: undefined, statements: undefined };
