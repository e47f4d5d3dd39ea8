import { LockTimeout, Refusal, type Connection, type LockOptions, type RunDialect } from '../../alter';
import { hasMessage, StatementFailure } from '../../connection';
import { counted } from '../../util/text';
import { bulleted, MigrationError } from '../errors';
import type { Move } from './moves';
import { Blocked, blockedText } from './preflight';

const LONGEST_SHOWN_STATEMENT = 500;

export const UNCHANGED = 'Nothing of it was changed.';
export const UNFINISHED =
  'It is partly done, because this database commits each definition. Fix the cause and run it again: it goes on from there. To go back instead, run relata migrate down.';

export function failureOf(
  error: unknown,
  { migration: { name }, direction }: Move,
  state: string,
): MigrationError {
  const title = direction === 'up' ? `The migration ${name}` : `Undoing the migration ${name}`;
  if (error instanceof MigrationError) return error;
  if (error instanceof Blocked) {
    const message = `${title} cannot run, because rows are in the way:${bulleted(error.rows.map(blockedText))}\nChange or delete those rows. ${state}`;
    return new MigrationError('rows-in-the-way', message, { migration: name, blocked: error.rows });
  }
  return new MigrationError('migration-failed', `${title} failed: ${explanationOf(error)}\n${state}`, {
    migration: name,
    cause: causeOf(error),
  });
}

export function causeOf(error: unknown): unknown {
  if (error instanceof StatementFailure) return error.driverError;
  return error instanceof Refusal || error instanceof LockTimeout
    ? error.cause && causeOf(error.cause)
    : error;
}

export function explanationOf(error: unknown): string {
  if (!(error instanceof StatementFailure)) {
    return hasMessage(error) ? error.message : String(error);
  }
  const { sql = '', driverError } = error;
  return `${explanationOf(driverError)}\nThe statement was: ${sql.length > LONGEST_SHOWN_STATEMENT ? `${sql.slice(0, LONGEST_SHOWN_STATEMENT)}…` : sql}`;
}

/** Whether an error only says that another connection was in the way. */
export function isLockFailure(error: unknown, runner: RunDialect, connection: Connection): boolean {
  const cause = causeOf(error);
  return error instanceof LockTimeout || (hasMessage(cause) && runner.isLockFailure(cause, connection));
}

/** The error after the last attempt. */
export function lockRefusal(error: unknown, attempts: number, { timeout }: LockOptions): Refusal {
  return new Refusal(
    `Another connection held a lock that it needs. It gave up after ${counted(attempts, 'attempt')} of ${timeout} ms. End that connection's transaction, or raise lockTimeout or lockAttempts.`,
    { cause: causeOf(error) },
  );
}

export function unplannedOutcome(
  problems: readonly string[],
  { migration: { name }, direction }: Move,
): MigrationError {
  const message =
    `The migration ${name} has been ${direction === 'up' ? 'applied' : 'undone'}, but the database is not as planned:${bulleted(problems)}\n` +
    'This database cannot roll a schema back, so put that right by hand. The next run does not repeat the migration.';
  return new MigrationError('migration-failed', message, { migration: name });
}
