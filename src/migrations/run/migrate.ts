import type { DialectName } from '../../relational';
import { didYouMean } from '../../util/nearest-name';
import { namesOf, shown } from '../../util/text';
import { checkOptions, MigrationError } from '../errors';
import type { Migration, MigrationDatabase } from '../migration';
import { Runner, type MigrateResult, type MigrationProgress } from './runner';

/** The options of {@link migrate}. */
export interface MigrateOptions {
  /** Your Kysely instance. It cannot be a transaction, and is not closed. */
  readonly db: MigrationDatabase;
  readonly dialect: Exclude<DialectName, 'sqlserver'>;
  /** All of the migrations, oldest first. */
  readonly migrations: readonly Migration[];
  /** The last migration to have. Later ones are undone, and `null` undoes all. By default, the last of `migrations`. */
  readonly to?: string | null;
  readonly onProgress?: (progress: MigrationProgress) => void;
}

/**
 * Applies the migrations that the database does not have. Of two runs at once, one waits for the other.
 *
 * @example
 * ```ts
 * import { migrations } from './migrations';
 *
 * await migrate({ db, dialect: 'postgres', migrations });
 * ```
 *
 * @throws MigrationError with `blocked`, if rows would fail a migration.
 * @throws ModelError if the database cannot create the tables.
 */
export async function migrate(options: MigrateOptions): Promise<MigrateResult> {
  checkOptions('migrate', options, ['db', 'dialect', 'migrations', 'to', 'onProgress']);
  const { to, ...rest } = options;
  return new Runner(rest).moveTo(migrationsUpTo(options.migrations, to));
}

export function migrationsUpTo(
  migrations: readonly Migration[],
  to: string | null | undefined,
): readonly Migration[] {
  if (to === undefined || to === null) return to === null ? [] : migrations;
  const position = migrations.findIndex(({ name }) => name === to);
  if (position >= 0) return migrations.slice(0, position + 1);
  throw new MigrationError(
    'invalid-option',
    `There is no migration called ${shown(to)}.${didYouMean(String(to), namesOf(migrations))}`,
  );
}
