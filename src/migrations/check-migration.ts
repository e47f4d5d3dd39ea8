import { DIALECT_NAMES } from '../dialects';
import { shown } from '../util/text';
import { isObject, isPlainObject } from '../util/type-guards';
import { MigrationError } from './errors';
import { FORMAT, isOutsideTransaction, PLANNER_VERSION, type Migration, type Step } from './migration';

const PLANNED_KINDS: readonly unknown[] = ['add', 'drop', 'rename', 'change', 'delete-reach'];

/** The history table's key has room for this many characters on every database. */
const LONGEST_NAME = 150;

/** Says what is wrong with a migration's name, if anything is. */
export function nameProblem(name: unknown): string | undefined {
  if (typeof name === 'string' && /^\S(.*\S)?$/.test(name) && name.length <= LONGEST_NAME) return undefined;
  return `A migration needs a name of 1 to ${LONGEST_NAME} characters, such as 'init', but ${shown(name)} was given.`;
}

/** Migrations come from files that people edit, so their shape is checked before they are used. */
export function checkMigration(value: unknown, position: number): asserts value is Migration {
  const { name } = (isObject(value) ? value : {}) as Partial<Migration>;
  if (typeof name !== 'string') {
    const advice =
      value === undefined ? ' planMigration returns undefined if nothing changed: leave that out.' : '';
    const message = `Item ${position + 1} of the migrations is ${shown(value)}, which is not a migration.${advice}`;
    throw new MigrationError('invalid-migration', message);
  }
  const problem = problemOf(value as Record<keyof Migration, unknown>);
  if (problem === undefined) return;
  throw new MigrationError('invalid-migration', `The migration ${name} ${problem}`, { migration: name });
}

function problemOf({
  format,
  plannerVersion = 1,
  name,
  follows,
  answers,
  steps,
  snapshot,
}: Record<keyof Migration, unknown>): string | undefined {
  const { format: snapshotFormat, types } = (isObject(snapshot) ? snapshot : {}) as Record<string, unknown>;
  for (const version of [format, snapshotFormat]) {
    if (typeof version === 'number' && version > FORMAT) {
      return `has format ${version}, but this release of relata reads only format ${FORMAT}. Upgrade relata.`;
    }
  }
  if (!Number.isInteger(plannerVersion) || (plannerVersion as number) < 1) {
    return `is damaged: its plannerVersion is ${shown(plannerVersion)}. Restore its file.`;
  }
  if ((plannerVersion as number) > PLANNER_VERSION) {
    return `has plannerVersion ${shown(plannerVersion)}, but this release of relata runs only versions up to ${PLANNER_VERSION}. Upgrade relata.`;
  }
  if (format !== FORMAT || ![follows, answers, steps, types].every(Array.isArray) || nameProblem(name)) {
    return 'is damaged: it needs a format, a name, follows, answers, steps and a snapshot. Restore its files.';
  }
  for (const [position, step] of (steps as unknown[]).entries()) {
    const problem = stepProblem(isObject(step) ? (step as Record<string, unknown>) : {});
    if (problem) return `has a mistake in step ${position + 1}: ${problem}`;
  }
  if ((steps as Step[]).length > 1 && (steps as Step[]).some(isOutsideTransaction)) {
    return 'has a step with transaction: false, which must be its only step. Move that step to a migration of its own: relata migrate add NAME --empty.';
  }
  return undefined;
}

function stepProblem({ kind, name, up, down, transaction }: Record<string, unknown>): string | undefined {
  if (PLANNED_KINDS.includes(kind)) return undefined;
  if (transaction !== undefined && (kind !== 'sql' || typeof transaction !== 'boolean')) {
    return "only a step of the kind 'sql' can have transaction, and it must be true or false.";
  }
  const both = down === undefined ? [up] : [up, down];
  if (kind === 'sql') {
    if (both.every((sql) => isDialectSql(sql, isStatements))) return undefined;
    return `up and down must each be SQL, a list of statements, or an object with those for ${DIALECT_NAMES.join(', ')}.`;
  }
  if (kind !== 'function') {
    return `its kind is ${shown(kind)}. A step of your own has the kind 'sql' or 'function'.`;
  }
  if (typeof name !== 'string' || name === '') return 'a function step needs a name.';
  return both.every((each) => typeof each === 'function') ? undefined : 'up and down must be functions.';
}

function isStatements(sql: unknown): boolean {
  return [sql].flat().every((statement) => typeof statement === 'string');
}

export function isDialectSql(sql: unknown, isSql: (sql: unknown) => boolean): boolean {
  if (!isPlainObject(sql)) return isSql(sql);
  return Object.entries(sql).every(([dialect, each]) => DIALECT_NAMES.includes(dialect) && isSql(each));
}
