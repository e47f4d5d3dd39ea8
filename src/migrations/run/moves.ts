import { splitChange, type AlterDialect, type SchemaChange } from '../../alter';
import { alterDialectNamed } from '../../dialects';
import { BrokenModelData, type Model } from '../../model';
import { SchemaMapping, scriptOf, tableId, type DialectName, type TableName } from '../../relational';
import { getOrAdd } from '../../util/collections';
import { namesOf } from '../../util/text';
import { buildChange } from '../change/build-change';
import { sqlFor } from '../dialect-sql';
import { bulleted, MigrationError } from '../errors';
import type { History } from '../history';
import { Answers } from '../match/answers';
import { matchModels } from '../match/match-models';
import type { Matching } from '../match/matching';
import {
  isCustom,
  isPlanned,
  type CustomStep,
  type FunctionStep,
  type Migration,
  type PlannedStep,
} from '../migration';
import { StepDescriber } from '../plan/describe-steps';
import { openQuestions } from '../plan/questions';
import { reversedValueMaps } from '../plan/value-maps';
import { restoreModel } from '../snapshot/restore-model';
import type { Snapshot } from '../snapshot/snapshot';

export type Direction = 'up' | 'down';

/** One migration, applied or undone. */
export interface Move {
  readonly migration: Migration;
  readonly direction: Direction;
  /** The other migrations that the database has at the time, in the order in which they ran. */
  readonly others: readonly Migration[];
  /** When it takes back a move that stopped, the positions of the user's steps that never ran. */
  readonly skippedSteps?: readonly number[] | undefined;
}

/** A part of a move. The planned steps run together, as one change or as its two halves. */
export type Stage = ChangeStage | OwnStage;

export interface ChangeStage {
  readonly kind: 'change';
  readonly part: 'whole' | 'first half' | 'second half';
  readonly change: SchemaChange;
  /** For the first half, the change that it is a half of. */
  readonly whole?: SchemaChange;
}

/** `step` is the position of its step in the migration. */
export type OwnStage =
  | { readonly kind: 'sql'; readonly step: number; readonly sql: string }
  | {
      readonly kind: 'function';
      readonly step: number;
      readonly name: string;
      readonly run: FunctionStep['up'];
    };

export function oppositeOf(direction: Direction): Direction {
  return direction === 'up' ? 'down' : 'up';
}

/** Undoes what is not wanted, latest first, and then applies what is missing. */
export function movesBetween(applied: readonly Migration[], wanted: readonly Migration[]): Move[] {
  const moves: Move[] = [];
  let others = applied;
  for (const migration of applied.toReversed().filter((each) => !wanted.includes(each))) {
    others = others.filter((each) => each !== migration);
    moves.push({ migration, direction: 'down', others });
  }
  for (const migration of wanted.filter((each) => !applied.includes(each))) {
    moves.push({ migration, direction: 'up', others });
    others = [...others, migration];
  }
  return moves;
}

/** Works out what each move does on one database, with no connection. */
export class MovePlanner {
  readonly alter: AlterDialect;
  readonly #models = new WeakMap<Snapshot, Model>();
  readonly #mappings = new WeakMap<Model, SchemaMapping>();
  readonly #stages = new Map<string, Stage[]>();

  constructor(
    readonly history: History,
    private readonly dialectName: DialectName,
    readonly schema: string | undefined,
  ) {
    this.alter = alterDialectNamed(dialectName);
  }

  /** @throws ModelError if the database cannot have the tables that these migrations end with. */
  check(migrations: readonly Migration[], historyTable: TableName): void {
    const last = migrations.at(-1);
    const tables = last
      ? this.#mappingOf(this.#modelOf(this.history.snapshotAfter(migrations), last)).tables
      : [];
    const namesake = tables.find(
      (table) => tableId(table).toLowerCase() === tableId(historyTable).toLowerCase(),
    );
    if (!namesake) return;
    const message = `The history table and the table of ${namesake.type.name} would both be called ${namesake.name}. Give the history another name with the table option.`;
    throw new MigrationError('invalid-option', message);
  }

  stagesOf(move: Move): Stage[] {
    const id = JSON.stringify([move.direction, move.migration.name, namesOf(move.others), move.skippedSteps]);
    return getOrAdd(this.#stages, id, () => this.#plan(move));
  }

  /** The planned steps of going back, in the model's terms. */
  stepsBack(move: Move): PlannedStep[] {
    const matching = this.#match(move).matching.reversed();
    return new StepDescriber(matching, new Answers([], matching.before, matching.after)).steps;
  }

  #plan(move: Move): Stage[] {
    const { migration, direction } = move;
    const forward = this.#match(move);
    const matching = direction === 'up' ? forward.matching : forward.matching.reversed();
    const change = buildChange({
      matching,
      answers: direction === 'up' ? forward.answers : undefined,
      valueMaps:
        direction === 'up' ? forward.answers.valueMaps : reversedValueMaps(forward.matching, forward.answers),
      dialectName: this.dialectName,
      alter: this.alter,
      before: this.#mappingOf(matching.before),
      after: this.#mappingOf(matching.after),
    });
    const steps = direction === 'up' ? migration.steps : migration.steps.toReversed();
    const [first, last] = [steps.findIndex(isPlanned), steps.findLastIndex(isPlanned)];
    const custom = (start: number, end?: number): Stage[] =>
      steps
        .slice(start, end)
        .filter(isCustom)
        .flatMap((step) => this.stagesOfStep(migration.steps.indexOf(step), move));
    const between = custom(first + 1, Math.max(last, 0));
    const halves = between.length > 0 ? splitChange(change, this.alter) : undefined;
    const planned: Stage[] = halves
      ? [
          { kind: 'change', part: 'first half', change: halves[0], whole: change },
          ...between,
          { kind: 'change', part: 'second half', change: halves[1] },
        ]
      : [{ kind: 'change', part: 'whole', change }];
    return [...custom(0, Math.max(first, 0)), ...planned, ...custom(last + 1)];
  }

  /** The stages of one of the user's own steps. */
  stagesOfStep(position: number, { migration, direction, skippedSteps }: Move): OwnStage[] {
    const step = migration.steps[position] as CustomStep;
    if (step[direction] === undefined || skippedSteps?.includes(position)) return [];
    if (step.kind === 'function') {
      return [{ kind: 'function', step: position, name: step.name, run: (db) => step[direction]!(db) }];
    }
    const title = `Step ${position + 1} of the migration ${migration.name}`;
    const statements = [sqlFor(step[direction], this.dialectName, title)].flat();
    return statements.filter((sql) => sql.trim() !== '').map((sql) => ({ kind: 'sql', step: position, sql }));
  }

  /** Matches the models before and after a migration, as they are on this database, where other branches may have run. */
  #match({ migration, others }: Move): { matching: Matching; answers: Answers } {
    const { history } = this;
    const matchSnapshots = (...snapshots: [Snapshot, Snapshot]): { matching: Matching; answers: Answers } => {
      const [before, after] = snapshots.map((snapshot) => this.#modelOf(snapshot, migration));
      const answers = new Answers(migration.answers, before!, after!);
      return { matching: matchModels(before!, after!, answers), answers };
    };
    const own = matchSnapshots(history.baseOf(migration), migration.snapshot);
    checkSteps(migration, own.matching, own.answers);
    const [before, after] = [history.snapshotAfter(others), history.snapshotAfter([...others, migration])];
    if (before === history.baseOf(migration) && after === migration.snapshot) return own;
    const merged = matchSnapshots(before, after);
    const questions = openQuestions(merged.matching, merged.answers);
    if (questions.length > 0) {
      throw history.clash(
        migration,
        others,
        questions.map(({ message }) => message),
      );
    }
    return merged;
  }

  #modelOf(snapshot: Snapshot, { name }: Migration): Model {
    try {
      return getOrAdd(this.#models, snapshot, restoreModel);
    } catch (error) {
      if (!(error instanceof BrokenModelData)) throw error;
      const message = `A snapshot of the migration ${name} is damaged: ${error.message}. Restore its file.`;
      throw new MigrationError('invalid-migration', message, { migration: name });
    }
  }

  #mappingOf(model: Model): SchemaMapping {
    return getOrAdd(this.#mappings, model, () => {
      const mapping = new SchemaMapping(model, this.alter.dialect, this.schema);
      // It throws for all that `schemaSql` refuses.
      scriptOf(mapping);
      return mapping;
    });
  }
}

/** What runs is worked out from the snapshots. So a planned step that was edited or removed would be a lie to its reviewer. */
function checkSteps({ name, steps }: Migration, matching: Matching, answers: Answers): void {
  const written = steps.filter(isPlanned);
  const unlisted = new StepDescriber(matching, answers).steps.filter(
    ({ kind, about }) => !written.some((step) => step.kind === kind && step.about === about),
  );
  const problems = [
    ...openQuestions(matching, answers).map(({ message }) => message),
    ...unlisted.map(({ text }) => `It does not list this step: ${text}`),
  ];
  if (problems.length === 0) return;
  const message =
    `The steps and answers of the migration ${name} do not agree with its snapshot:${bulleted(problems)}\n` +
    'To change what a migration does, delete it, change the model, and add it again.';
  throw new MigrationError('invalid-migration', message, { migration: name });
}

/** A move to make. If `isTakenBack`, it is an unfinished move, and the run wants the database as it was before it. */
export interface NextMove extends Move {
  readonly isTakenBack?: boolean;
}
