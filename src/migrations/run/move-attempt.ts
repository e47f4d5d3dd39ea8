import { isOutsideTransaction } from '../migration';
import { moveAtomically } from './atomic-move';
import { isLockFailure, UNCHANGED, UNFINISHED } from './failures';
import type { Progress } from './history-table';
import type { MoveContext } from './move-context';
import { oppositeOf, type MovePlanner } from './moves';
import { finishIndexes, moveOutsideTransaction } from './outside-transaction';
import { ResumableMove, type PreparedStages } from './resumable-move';

/** One attempt at a move, in the way that the database and the migration need. */
export class MoveAttempt {
  #resumable: ResumableMove | undefined;
  #state = UNCHANGED;

  constructor(
    private readonly context: MoveContext,
    private readonly planner: MovePlanner,
    private readonly progress: Progress | undefined,
    private readonly prepared: PreparedStages,
  ) {}

  /** A sentence that says in what state a failure has left the database. */
  get state(): string {
    return this.#resumable?.hasBegun ? UNFINISHED : this.#state;
  }

  /** Whether a failed attempt has left nothing that a second one would get wrong. */
  get canRepeat(): boolean {
    return !this.context.move.migration.steps.some(isOutsideTransaction);
  }

  /** Makes the move, and commits. Returns what is not as planned afterwards, on a database that cannot roll that back. */
  async run(): Promise<string[]> {
    const { connection, runner, move } = this.context;
    let problems: string[] = [];
    if (!this.progress && move.migration.steps.some(isOutsideTransaction)) {
      this.#state =
        'Its step runs outside a transaction, so a part of it may have run. The next run starts the step again.';
      await moveOutsideTransaction(this.context);
    } else if (runner.stepwise) problems = await this.#runStepwise();
    else await this.#runAtomically();
    await connection.run('COMMIT').catch((error: unknown) => {
      if (!isLockFailure(error, runner, connection)) {
        this.#state = 'The commit may or may not have gone through. Run it again.';
      }
      throw error;
    });
    return problems;
  }

  /** Tries to leave nothing changed, where the database has no rollback that does so. */
  async cleanUp(): Promise<void> {
    await this.#resumable?.undoIfHarmless().catch(() => undefined);
  }

  async #runAtomically(): Promise<void> {
    const { context, progress } = this;
    const { connection, table, row, move } = context;
    const indexes = progress
      ? (await table.readStatements(connection, row.name, progress))[progress.stage]!
      : await moveAtomically(context);
    if (indexes.length === 0) return;
    this.#state = 'Its tables have been changed, but an index is not built yet. Run it again.';
    await finishIndexes(context, indexes, move.isTakenBack ? 'abandon' : 'build');
    if (!move.isTakenBack) return;
    this.#state = 'It is still applied, but without its new indexes.';
    await moveAtomically(this.#opposite(undefined));
  }

  async #runStepwise(): Promise<string[]> {
    const { context, planner, prepared } = this;
    this.#resumable = new ResumableMove(context, this.progress, prepared);
    if (!context.move.isTakenBack) return this.#resumable.run();
    const opposite = this.#opposite(undefined).move;
    const takesBack = await this.#resumable.takeBack((step) => planner.stagesOfStep(step, opposite));
    if (!takesBack) return [];
    this.#state = UNFINISHED;
    // If this move was itself taking another back, the steps that the other never ran must run now.
    const skippedSteps = takesBack.skippedSteps.filter((step) => !context.move.skippedSteps?.includes(step));
    this.#resumable = new ResumableMove(this.#opposite(skippedSteps), undefined, new Map(), {
      ...takesBack,
      skippedSteps,
    });
    return this.#resumable.run();
  }

  #opposite(skippedSteps: readonly number[] | undefined): MoveContext {
    const { migration, direction, others } = this.context.move;
    const move = { migration, others, direction: oppositeOf(direction), skippedSteps };
    return { ...this.context, move, stages: this.planner.stagesOf(move) };
  }
}
