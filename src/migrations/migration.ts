import type { DialectName } from '../relational';
import type { Snapshot } from './snapshot/snapshot';

/** The version of migrations, of their snapshots and of the history table's rows. */
export const FORMAT = 1;

/**
 * The version of the rules that turn a migration's snapshots and answers into changes. If a change to the rules would
 * give a stored migration other questions, tables or rows, raise this number, and keep the old rules for lower ones.
 */
export const PLANNER_VERSION = 1;

/** The difference between two snapshots of the model. It is plain JSON data, unless you add a function step. */
export interface Migration {
  readonly format: 1;
  /** The version of the rules by which it was planned, and by which it will always run. If absent, it is 1. */
  readonly plannerVersion?: number;
  /** Unique among the migrations. The database records it. */
  readonly name: string;
  /** The migrations that were the latest when this one was planned. There are several after branches merge. */
  readonly follows: readonly string[];
  /** The answers that it was planned with. A fill's value is in the snapshot's form. */
  readonly answers: readonly Answer[];
  readonly steps: readonly Step[];
  /** The model after this migration. */
  readonly snapshot: Snapshot;
}

/** Says what a change means, where relata would have to guess. */
export type Answer =
  | { readonly rename: string; readonly to: string }
  | { readonly drop: string }
  | { readonly fill: string; readonly value: unknown }
  | { readonly fill: string; readonly sql: DialectSql }
  | { readonly noRows: string }
  | { readonly map: string; readonly from: string | number; readonly to: string | number };

/** SQL for every database, or for each by name. */
export type DialectSql<Sql = string> = Sql | { readonly [Name in DialectName]?: Sql };

/** Something that `planMigration` will not guess. */
export interface Question {
  /** A type, a property or a navigation, such as `Post.title`. */
  readonly about: string;
  readonly message: string;
  /** Answers that can be passed back as they are. A `fill` is never among them, since it needs a value. */
  readonly choices: readonly Answer[];
  /** Present if `{ fill: about, … }` answers it too. */
  readonly takesFill?: true;
}

/** Rows that would fail a migration. */
export interface BlockedRows {
  readonly about: string;
  readonly reason: 'null' | 'duplicate' | 'orphan' | 'conversion' | 'too-long' | 'check' | 'removed-class';
  readonly count: number;
  /** The primary keys of the first 20 rows. A key of several columns is an array. */
  readonly keys: readonly unknown[];
}

export type Step = PlannedStep | CustomStep;

/** A step that relata worked out from the snapshots. */
export interface PlannedStep {
  readonly kind: 'add' | 'drop' | 'rename' | 'change' | 'delete-reach';
  /** A name in the model, such as `Post.title`. */
  readonly about: string;
  /** The step in a sentence. */
  readonly text: string;
}

/** A step of your own. */
export type CustomStep = SqlStep | FunctionStep;

/** One statement, or a list of statements, to run as they are. */
export interface SqlStep {
  readonly kind: 'sql';
  readonly up: DialectSql<string | readonly string[]>;
  /** Undoes `up`. Without it, going back skips this step. */
  readonly down?: DialectSql<string | readonly string[]>;
  /** With `false`, it runs outside any transaction, and again after an interruption. It must be the only step. */
  readonly transaction?: boolean;
}

/** Code that gets your Kysely instance, on the migration's own connection. Declare `db` as `Kysely<any>`. */
export interface FunctionStep {
  readonly kind: 'function';
  /** Stands for the code in the checksum, because compilers and bundlers rewrite a function's text. */
  readonly name: string;
  up(db: MigrationDatabase): unknown;
  /** Undoes `up`. Without it, going back skips this step. */
  down?(db: MigrationDatabase): unknown;
}

/** A Kysely instance. This lists only the members that migrations need, so that every build of Kysely fits. */
export interface MigrationDatabase {
  readonly isTransaction: boolean;
  withoutPlugins(): MigrationDatabase;
  executeQuery(query: never): Promise<unknown>;
  connection(): { execute<T>(work: (db: MigrationDatabase) => Promise<T>): Promise<T> };
}

export function isCustom(step: Step): step is CustomStep {
  return step.kind === 'sql' || step.kind === 'function';
}

export function isPlanned(step: Step): step is PlannedStep {
  return !isCustom(step);
}

export type TaggedAnswer =
  | { readonly kind: 'rename'; readonly rename: string; readonly to: string }
  | { readonly kind: 'drop'; readonly drop: string }
  | { readonly kind: 'fill'; readonly fill: string; readonly value: unknown }
  | { readonly kind: 'fill with SQL'; readonly fill: string; readonly sql: DialectSql }
  | { readonly kind: 'noRows'; readonly noRows: string }
  | {
      readonly kind: 'map';
      readonly map: string;
      readonly from: string | number;
      readonly to: string | number;
    };

/** By the names of an answer's members, in order. */
const ANSWER_KINDS = new Map<string, TaggedAnswer['kind']>([
  ['rename to', 'rename'],
  ['drop', 'drop'],
  ['fill value', 'fill'],
  ['fill sql', 'fill with SQL'],
  ['noRows', 'noRows'],
  ['from map to', 'map'],
]);

/** Users write answers with no `kind`. It is `undefined` for an object that is no answer. */
export function kindOfAnswer(answer: object): TaggedAnswer['kind'] | undefined {
  return ANSWER_KINDS.get(Object.keys(answer).sort().join(' '));
}

export function tagged(answer: Answer): TaggedAnswer {
  return { ...answer, kind: kindOfAnswer(answer) } as TaggedAnswer;
}

export function isOutsideTransaction(step: Step): boolean {
  return step.kind === 'sql' && step.transaction === false;
}
