import { MigrationError, migrationScript } from '../../migrations';
import { EXIT, isModelError, print, printError } from '../outcome';
import { add, check } from './add-migration';
import type { MigrateAction, MigrateFlags } from './migrate-options';
import { MigrationFolder } from './migration-folder';
import { baseline, down, status, up } from './run-migrations';

const sql: MigrateAction = async (_, { dir, dialect, from, to, table }) => {
  const { migrations } = new MigrationFolder(dir).readSome();
  print(await migrationScript({ dialect: dialect!, migrations, from, to, table }));
  return EXIT.success;
};

export const ACTIONS = { add, up, down, status, sql, check, baseline };

export async function runAction(
  name: keyof typeof ACTIONS,
  args: readonly string[],
  options: MigrateFlags,
): Promise<number> {
  try {
    return await ACTIONS[name](args, options);
  } catch (error) {
    if (!(error instanceof MigrationError) && !isModelError(error)) throw error;
    printError(`error: ${error.message}`);
    return error instanceof MigrationError && error.code === 'invalid-option' ? EXIT.misuse : EXIT.problems;
  }
}
