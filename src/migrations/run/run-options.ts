import type { DialectName } from '../../relational';
import { shown } from '../../util/text';
import { MigrationError } from '../errors';
import type { Migration, MigrationDatabase } from '../migration';
import type { Direction } from './moves';

/** What `migrate` is doing. */
export type MigrationProgress =
  /** Another run holds the lock. */
  | { readonly kind: 'waiting' }
  /** `isLate` says that a migration which is listed after this one has run already. */
  | {
      readonly kind: 'started';
      readonly migration: string;
      readonly direction: Direction;
      readonly isLate: boolean;
    }
  /** `text` is the statement that is about to run, or the name of a function step. */
  | { readonly kind: 'statement'; readonly migration: string; readonly text: string }
  /** It did not get a lock in time. It has let the application through, and is about to try again. */
  | {
      readonly kind: 'retrying';
      readonly migration: string;
      readonly attempt: number;
      readonly message: string;
    }
  /** Something that the migration sets off or breaks, such as a trigger or a function. */
  | { readonly kind: 'warning'; readonly migration: string; readonly message: string }
  | {
      readonly kind: 'finished';
      readonly migration: string;
      readonly direction: Direction;
      readonly milliseconds: number;
    };

/** The names of the migrations that this run applied and undid, in order. */
export interface MigrateResult {
  readonly applied: readonly string[];
  readonly undone: readonly string[];
  /** The messages of the `warning` events. It is absent if there were none. */
  readonly warnings?: readonly string[];
}

/** The options of {@link migrate}. */
export interface MigrateOptions {
  /** Your Kysely instance. It cannot be a transaction, and is not closed. */
  readonly db: MigrationDatabase;
  readonly dialect: Exclude<DialectName, 'sqlserver'>;
  /** All of the migrations, oldest first. */
  readonly migrations: readonly Migration[];
  /** The last migration to have. Later ones are undone, and `null` undoes all. By default, the last of `migrations`. */
  readonly to?: string | null;
  /** How many milliseconds to wait for a lock that the application holds, before letting it through. By default 2,000. */
  readonly lockTimeout?: number;
  /** How many times to try for the locks of one migration. By default 30. */
  readonly lockAttempts?: number;
  /** Builds a new non-unique index on an existing table without blocking writes, where the database can. */
  readonly online?: boolean;
  /** The name of the history table. By default `relata_migrations`. */
  readonly table?: string;
  /** Lets old code start on a database that has newer migrations, as long as it has none of its own to run. */
  readonly allowUnknown?: boolean;
  readonly onProgress?: (progress: MigrationProgress) => void;
}

/** The options that say how migrations run. */
export type RunSettings = Omit<MigrateOptions, 'db' | 'dialect' | 'migrations' | 'to'>;

export const RUN_SETTINGS: readonly (keyof RunSettings)[] = [
  'lockTimeout',
  'lockAttempts',
  'online',
  'table',
  'allowUnknown',
  'onProgress',
];

export interface RunnerOptions extends RunSettings {
  readonly db: MigrationDatabase;
  readonly dialect: DialectName;
  readonly migrations: readonly Migration[];
  /** Checksums of the source of function steps, by migration. */
  readonly codeChecksums?: ReadonlyMap<string, string>;
}

export const DEFAULT_LOCK_TIMEOUT = 2000;
export const DEFAULT_LOCK_ATTEMPTS = 30;
const LARGEST_NUMBER = 2 ** 31 - 1;

export function checkSettings({ lockTimeout, lockAttempts, online, allowUnknown }: RunSettings): void {
  const refuse = (name: string, value: unknown, expected: string): never => {
    throw new MigrationError('invalid-option', `${name} must be ${expected}, but ${shown(value)} was given.`);
  };
  for (const [name, value] of Object.entries({ lockTimeout, lockAttempts })) {
    if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= LARGEST_NUMBER)) continue;
    refuse(name, value, `a whole number from 1 to ${LARGEST_NUMBER}`);
  }
  for (const [name, value] of Object.entries({ online, allowUnknown })) {
    if (value !== undefined && typeof value !== 'boolean') refuse(name, value, 'true or false');
  }
}
