import { didYouMean } from '../../util/nearest-name';
import { namesOf, shown } from '../../util/text';
import { checkOptions, MigrationError } from '../errors';
import type { Migration } from '../migration';
import { RUN_SETTINGS, type MigrateOptions, type MigrateResult } from './run-options';
import { Runner } from './runner';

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
  checkOptions('migrate', options, ['db', 'dialect', 'migrations', 'to', ...RUN_SETTINGS]);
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
