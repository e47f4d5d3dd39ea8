import type { AlterStatement } from '../../alter';
import { checkOutcome, problemsOf, type Outcome } from './check-outcome';
import type { Progress } from './history-table';
import type { MoveContext } from './move-context';
import type { ChangeStage, OwnStage, Stage } from './moves';
import { prepareChange, type PreparedChange } from './prepare-change';
import { ProgressLog } from './progress-log';
import { locksAt, StatementRunner } from './statement-runner';

/** The changes of a move that this run has prepared, by stage. They outlive an attempt that did not get its locks. */
export type PreparedStages = Map<number, PreparedChange>;

/** Makes a move on a database that commits each definition by itself. Wherever it stops, it can go on or go back. */
export class ResumableMove {
  readonly #log: ProgressLog;
  readonly #statements: StatementRunner;
  readonly #outcomes = new Map<PreparedChange, Outcome>();

  constructor(
    private readonly context: MoveContext,
    progress: Progress | undefined,
    private readonly prepared: PreparedStages,
    takesBack?: Progress['takesBack'],
  ) {
    this.#log = new ProgressLog(context, progress, takesBack);
    this.#statements = new StatementRunner(context);
  }

  /** Whether the database is no longer as it was before the move. */
  get hasBegun(): boolean {
    return this.#log.progress !== undefined;
  }

  /** Returns what is not as planned afterwards. The move is recorded all the same, since it cannot be rolled back. */
  async run(): Promise<string[]> {
    await this.#log.open();
    await this.#settling(() => this.#runUpTo(this.context.stages.length));
    await this.#log.finish();
    return problemsOf(this.context, this.#outcomes);
  }

  /**
   * Undoes the statements that have run, latest first. That is no longer right once the planned steps are complete, or
   * have dropped something. It then finishes them, and returns what the opposite move needs to know.
   */
  async takeBack(undoStep: (step: number) => readonly OwnStage[]): Promise<Progress['takesBack']> {
    const { stages, move } = this.context;
    await this.#log.open();
    const plannedEnd = stages.findLastIndex(({ kind }) => kind === 'change') + 1;
    if (this.#log.progress!.stage < plannedEnd && this.#doneStatements().every((each) => each?.undo)) {
      await this.#settling(() => this.#undoAll(undoStep));
      return undefined;
    }
    await this.#settling(() => this.#runUpTo(plannedEnd));
    const progress = this.#log.progress!;
    const stop = stages[progress.stage] as OwnStage | undefined;
    const isSkipped = (step: number): boolean =>
      stop !== undefined && (move.direction === 'up' ? step >= stop.step : step <= stop.step);
    if (stop) this.#warnIfPartlyRun(stop.step);
    return { progress, skippedSteps: [...move.migration.steps.keys()].filter(isSkipped) };
  }

  /** After a planned statement has failed, undoes the earlier ones, if that leaves everything exactly as it was. */
  async undoIfHarmless(): Promise<void> {
    const { progress } = this.#log;
    if (!progress || this.context.stages.slice(0, progress.stage + 1).some(({ kind }) => kind !== 'change')) {
      return;
    }
    if (this.#doneStatements().every((each) => each?.undo && !each.leavesTraces)) {
      await this.#settling(() => this.#undoAll(() => []));
    }
  }

  async #settling(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      // If the connection is lost, the next run does this.
      await this.#statements
        .rollBack()
        .then(() => this.#log.settleAfterFailure())
        .catch(() => undefined);
      throw error;
    }
  }

  async #runUpTo(end: number): Promise<void> {
    for (let position = this.#log.progress?.stage ?? 0; position < end; position++) {
      const stage = this.context.stages[position]!;
      if (stage.kind === 'change') {
        await this.#runChange(position, stage);
      } else {
        await this.#log.record(position, 0, this.#log.statementsOf(position)?.[0]);
        await this.#runOwn(stage, () => this.#log.record(position + 1, 0));
      }
    }
  }

  #runOwn(stage: OwnStage, record: () => Promise<void>): Promise<void> {
    if (stage.kind === 'sql') return this.#statements.run({ sql: stage.sql }, record);
    this.context.announce(stage.name);
    return this.#statements.commit(async () => {
      await stage.run(this.context.connection.forFunctionStep());
      await record();
    });
  }

  async #runChange(position: number, stage: ChangeStage): Promise<void> {
    const { context } = this;
    if (this.#countDone(position) > 0) await this.#rewindRowWork(position);
    if (this.#countDone(position) === 0) {
      const postponed = stage.part === 'second half' ? this.#log.postponed : undefined;
      const prepared = await prepareChange(context, stage, { isOnline: context.isOnline, postponed });
      this.prepared.set(position, prepared);
      await this.#log.startStage(position, prepared.actions as AlterStatement[], prepared.postponed);
    }
    await this.#runStatements(position);
    const prepared = this.prepared.get(position);
    if (prepared) {
      this.#outcomes.set(
        prepared,
        await checkOutcome(context, prepared, (sql) => context.connection.run(sql)),
      );
    }
  }

  #countDone(position: number): number {
    return this.#log.progress?.stage === position ? this.#log.progress.statement : 0;
  }

  /** The record of one statement also announces the next, unless that one needs other locks. */
  async #runStatements(position: number): Promise<void> {
    const statements = this.#log.statementsOf(position)!;
    let isAnnounced = false;
    for (let next = this.#countDone(position); next < statements.length; next++) {
      const [statement, following] = statements.slice(next) as [AlterStatement, AlterStatement?];
      await this.#statements.hold(locksAt(statements, next));
      await this.#statements.check(statement);
      if (!isAnnounced) await this.#statements.commit(() => this.#log.record(position, next, statement));
      isAnnounced = locksAt(statements, next + 1) === locksAt(statements, next);
      const announced = isAnnounced ? following : undefined;
      await this.#statements.run(statement, () =>
        following ? this.#log.record(position, next + 1, announced) : this.#log.record(position + 1, 0),
      );
    }
    if (statements.length === 0) await this.#log.record(position + 1, 0);
    await this.#statements.hold(undefined);
  }

  /** The application may have written since the rows were checked and copied. So that work is undone, and starts again. */
  async #rewindRowWork(position: number): Promise<void> {
    const statements = this.#log.statementsOf(position)!;
    const done = statements.slice(0, this.#log.progress!.statement);
    const start = done.findIndex(({ startsRowWork }) => startsRowWork);
    if (start >= 0 && !done.slice(start).some(({ undo, endsLocks }) => !undo || endsLocks)) {
      await this.#undoDownTo(position, start);
    }
    await this.#statements.hold(undefined);
  }

  /** The planned statements that have run. A stage whose statements were not kept stands as one `undefined`. */
  #doneStatements(): (AlterStatement | undefined)[] {
    const { stage: current, statement } = this.#log.progress!;
    return this.context.stages
      .slice(0, statement > 0 ? current + 1 : current)
      .flatMap(({ kind }, position) => {
        if (kind !== 'change') return [];
        return (
          this.#log.statementsOf(position)?.slice(0, position === current ? statement : undefined) ?? [
            undefined,
          ]
        );
      });
  }

  async #undoAll(undoStep: (step: number) => readonly OwnStage[]): Promise<void> {
    const { stages } = this.context;
    const stop = stages[this.#log.progress!.stage]!;
    if (stop.kind !== 'change') this.#warnIfPartlyRun(stop.step);
    for (let position = this.#log.progress!.stage; position >= 0; position--) {
      const stage = stages[position]!;
      if (stage.kind === 'change') {
        await this.#undoDownTo(position, 0);
      } else if (!isOfStep(stages[position - 1], stage.step)) {
        for (const each of isOfStep(stop, stage.step) ? [] : undoStep(stage.step)) {
          await this.#runOwn(each, () => Promise.resolve());
        }
        await this.#log.record(position, 0);
      }
    }
    await this.#log.forget();
  }

  async #undoDownTo(position: number, end: number): Promise<void> {
    const statements = this.#log.statementsOf(position) ?? [];
    if (this.#log.progress!.stage > position) await this.#log.record(position, statements.length);
    for (let last = this.#log.progress!.statement - 1; last >= end; last--) {
      const undo = statements[last]!.undo!;
      for (const [place, statement] of undo.entries()) {
        await this.#statements.hold(locksAt(undo, place) ?? locksAt(statements, last));
        await this.#statements.check(statement);
        if (undo.length === 1) {
          await this.#statements.commit(() => this.#log.recordUndoing(last, statement));
        }
        await this.#statements.run(statement, () =>
          place === undo.length - 1 ? this.#log.record(position, last) : Promise.resolve(),
        );
      }
    }
    await this.#statements.hold(undefined);
    await this.#log.record(position, end);
  }

  /** A step's `down` expects all of the step to have run. */
  #warnIfPartlyRun(step: number): void {
    if (!isOfStep(this.context.stages[this.#log.progress!.stage - 1], step)) return;
    this.context.warn(
      `Only some statements of step ${step + 1} have run, so that step is not undone. Undo them by hand.`,
    );
  }
}

function isOfStep(stage: Stage | undefined, step: number): boolean {
  return stage !== undefined && stage.kind !== 'change' && stage.step === step;
}
