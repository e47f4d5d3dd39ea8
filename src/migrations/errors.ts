import { didYouMean } from '../util/nearest-name';
import { listed } from '../util/text';
import { isObject } from '../util/type-guards';
import type { BlockedRows, Question } from './migration';

/** Why a migration could not be planned or run. */
export type MigrationErrorCode =
  | 'unanswered-questions'
  | 'invalid-answer'
  | 'invalid-migration'
  | 'invalid-option'
  | 'branches-clash'
  | 'edited-migration'
  | 'unknown-migration'
  | 'rows-in-the-way'
  | 'migration-failed';

interface Details {
  readonly questions?: readonly Question[];
  readonly blocked?: readonly BlockedRows[];
  readonly migration?: string;
  readonly cause?: unknown;
}

/**
 * Thrown when a migration cannot be planned or run.
 *
 * @example
 * ```ts
 * try {
 *   planMigration(migrations, model, { name: 'headings' });
 * } catch (error) {
 *   if (error instanceof MigrationError) console.table(error.questions);
 * }
 * ```
 */
export class MigrationError extends Error {
  override readonly name = 'MigrationError';
  /** What `planMigration` needs to be told. Empty unless the code is `unanswered-questions`. */
  readonly questions: readonly Question[];
  /** The rows that would fail the migration. Empty unless the code is `rows-in-the-way`. */
  readonly blocked: readonly BlockedRows[];
  /** The name of the migration, if the error is about one. */
  readonly migration: string | undefined;

  constructor(
    readonly code: MigrationErrorCode,
    message: string,
    { questions = [], blocked = [], migration, cause }: Details = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.questions = questions;
    this.blocked = blocked;
    this.migration = migration;
  }
}

export function bulleted(lines: readonly string[]): string {
  return lines.map((line) => `\n- ${line}`).join('');
}

/** A mistyped option, such as `target` for `to`, must not be ignored. */
export function checkOptions(call: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) {
    throw new MigrationError('invalid-option', `${call} needs an object with the options ${listed(known)}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const message = `${call} has no option called ${unknown}.${didYouMean(unknown, known)} Its options are ${listed(known)}.`;
  throw new MigrationError('invalid-option', message);
}
