import type { LockOptions } from '../../alter';
import { pause } from '../../util/pause';
import type { KyselyConnection } from './connection';
import { failureOf, isLockFailure, lockRefusal, unplannedOutcome } from './failures';
import type { Progress } from './history-table';
import { MoveAttempt } from './move-attempt';
import type { MoveContext } from './move-context';
import { oppositeOf, type Direction, type MovePlanner, type NextMove } from './moves';
import type { PreparedStages } from './resumable-move';
import {
  DEFAULT_LOCK_ATTEMPTS,
  type MigrateResult,
  type MigrationProgress,
  type RunSettings,
} from './run-options';

/** What a run needs in order to make moves. */
export interface Run {
  readonly connection: KyselyConnection;
  readonly planner: MovePlanner;
  readonly settings: RunSettings;
  readonly lock: LockOptions;
  /** Starts a transaction that holds the migration lock. */
  begin(): Promise<void>;
  /** Reads the history, and gives the next move, if there is one. */
  next(): Promise<Pending | undefined>;
}

export interface Pending {
  readonly context: Omit<MoveContext, 'announce' | 'warn'>;
  /** Present if the move is unfinished. */
  readonly progress: Progress | undefined;
  /** Whether a migration that is listed after this one has run already. */
  readonly isLate: boolean;
}

/** What is kept from one attempt at a move to the next. */
interface Started {
  readonly move: NextMove;
  /** The direction in which the database goes. */
  readonly direction: Direction;
  readonly time: number;
  /** Whether an earlier run began it. */
  readonly isResumed: boolean;
  readonly prepared: PreparedStages;
  attempt?: MoveAttempt;
}

/** The application gets this long to catch up between two attempts, or the timeout if that is shorter. */
const LONGEST_PAUSE = 1000;

/** Makes moves until none is left. A move that does not get its locks in time lets the application through, and tries again. */
export class MoveLoop {
  readonly #applied: string[] = [];
  readonly #undone: string[] = [];
  readonly #warnings = new Set<string>();
  #started: Started | undefined;

  constructor(private readonly run: Run) {}

  async finish(): Promise<MigrateResult> {
    while (await this.#moveOnce());
    const result = { applied: this.#applied, undone: this.#undone };
    return this.#warnings.size > 0 ? { ...result, warnings: [...this.#warnings] } : result;
  }

  /** Returns whether there was a move to make. */
  async #moveOnce(): Promise<boolean> {
    const { connection, planner, settings, lock } = this.run;
    const { lockAttempts = DEFAULT_LOCK_ATTEMPTS } = settings;
    this.#started = undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt();
      } catch (error) {
        const isInTheWay = isLockFailure(error, planner.alter.runner!, connection) && this.#canRepeat();
        if (!isInTheWay || attempt >= lockAttempts) {
          throw await this.#failureOf(isInTheWay ? lockRefusal(error, attempt, lock) : error);
        }
        await connection.run('ROLLBACK').catch(() => undefined);
        this.#reportRetry(attempt + 1, lockAttempts);
        await pause(Math.min(lock.timeout, LONGEST_PAUSE));
      }
    }
  }

  #canRepeat(): boolean {
    return this.#started?.attempt?.canRepeat ?? true;
  }

  async #attempt(): Promise<boolean> {
    const { connection, planner } = this.run;
    // The lock may end with each transaction, so the history is read again each time.
    await this.run.begin();
    const pending = await this.run.next();
    if (!pending) {
      this.#started = undefined;
      await connection.run('COMMIT');
      return false;
    }
    const started = this.#start(pending);
    const { name } = started.move.migration;
    const context: MoveContext = {
      ...pending.context,
      announce: (text) => this.#report({ kind: 'statement', migration: name, text }),
      warn: (message) => this.#warn(name, message),
    };
    started.attempt = new MoveAttempt(context, planner, pending.progress, started.prepared);
    const problems = await started.attempt.run();
    if (problems.length > 0) {
      throw unplannedOutcome(problems, { ...started.move, direction: started.direction });
    }
    const { direction, time } = started;
    (direction === 'up' ? this.#applied : this.#undone).push(name);
    this.#report({ kind: 'finished', migration: name, direction, milliseconds: performance.now() - time });
    return true;
  }

  /** Between two attempts, another run may have made the move. */
  #start({ context: { move }, progress, isLate }: Pending): Started {
    const direction = move.isTakenBack ? oppositeOf(move.direction) : move.direction;
    if (this.#started?.move.migration === move.migration && this.#started.direction === direction) {
      return this.#started;
    }
    this.#report({ kind: 'started', migration: move.migration.name, direction, isLate });
    this.#started = {
      move,
      direction,
      time: performance.now(),
      isResumed: progress !== undefined,
      prepared: new Map(),
    };
    return this.#started;
  }

  async #failureOf(error: unknown): Promise<unknown> {
    if (!this.#started?.attempt) return error;
    const { move, direction, attempt, isResumed } = this.#started;
    // The application may have used what an earlier run made.
    if (!isResumed) await attempt.cleanUp();
    return failureOf(error, { ...move, direction }, attempt.state);
  }

  #reportRetry(attempt: number, attempts: number): void {
    const message = `Another connection held a lock for more than ${this.run.lock.timeout} ms. Trying again (attempt ${attempt} of ${attempts}).`;
    this.#report({ kind: 'retrying', migration: this.#started?.move.migration.name ?? '', attempt, message });
  }

  #warn(migration: string, message: string): void {
    if (!this.#warnings.has(message)) this.#report({ kind: 'warning', migration, message });
    this.#warnings.add(message);
  }

  #report(progress: MigrationProgress): void {
    this.run.settings.onProgress?.(progress);
  }
}
