import type { CatalogObject, LiveSchema } from './live/live-schema';

/** The database that a change is written for. */
export interface Target {
  /** The database as it is. It is absent for a script, and if every table is new. */
  readonly live?: LiveSchema | undefined;
  /** In the second half of a change, the rules that the first half dropped. */
  readonly postponed?: readonly PostponedRule[] | undefined;
  /** Whether to build new indexes without blocking writes. */
  readonly isOnline?: boolean | undefined;
}

/**
 * A rule that the first half of a change drops, and that the second half makes again. This remembers how the database
 * had it. An unfinished migration keeps it in the history table, so it is a stored format.
 */
export interface PostponedRule {
  /** The name that the model gives the new rule. */
  readonly modelName: string;
  /** The old rule's object, with the table, the name and the column names that it must have afterwards. */
  readonly object: CatalogObject;
  readonly keepsDeleteRule: boolean;
  /** The traits that may differ afterwards. */
  readonly changing: readonly string[];
}
