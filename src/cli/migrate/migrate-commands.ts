import { InvalidArgumentError, Option, type Command } from 'commander';
import { DIALECT_NAMES } from '../../dialects';
import { addDatabaseOptions } from '../database/options';
import { addModelOptions } from '../with-model';

type Actions = typeof import('./migrate-actions');

/** Adds `relata migrate` and its commands. They are imported only when one runs, because they load the compiler. */
export function addMigrateCommands(program: Command, finish: (exitCode: number) => void): void {
  const migrate = program.command('migrate').description("change a database's tables as the model changes");
  const command = (name: keyof Actions['ACTIONS'], description: string): Command =>
    migrate
      .command(name)
      .description(description)
      .option(
        '--dir <folder>',
        'the folder of migrations (default: relata.migrations in package.json, or migrations)',
      )
      .action(async function (this: Command) {
        const { runAction } = await import('./migrate-actions.js');
        finish(await runAction(name, this.args, this.opts()));
      });
  const repeated = (flags: string, description: string): Option =>
    new Option(flags, description).argParser((value, earlier: string[] | true | undefined) => [
      ...(Array.isArray(earlier) ? earlier : []),
      value,
    ]);

  addModelOptions(command('add', 'write the next migration').argument('<name>', 'its name, such as add-tags'))
    .addOption(
      repeated(
        '--rename <old=new>',
        'one thing under its old name and its new, such as Post.title=Post.heading',
      ),
    )
    .addOption(repeated('--drop <name>', 'something whose data may go'))
    .addOption(repeated('--fill <name=value>', 'what existing rows get where a value is now required'))
    .addOption(
      repeated('--fill-sql <name=sql>', "the same, as an SQL expression that may name the row's columns"),
    )
    .addOption(repeated('--no-rows <name>', 'no row should be in the way; if one is, the migration stops'))
    .addOption(
      repeated(
        '--map <name:old=new>',
        'what replaces a value that is no longer allowed, such as Order.status:cancelled=voided',
      ),
    )
    .option('--empty', 'write a migration even if the model has no changes, for steps of your own');
  addRunOptions(command('up', 'apply the pending migrations'))
    .option('--to <name>', 'stop after this migration')
    .option('--online', 'build new indexes that are not unique without blocking writes')
    .option('--allow-unknown', 'accept a database that has newer migrations than the folder');
  addRunOptions(command('down', 'undo the last migration'))
    .option('--to <name>', 'undo all that come after this migration')
    .option('--yes', 'do not ask, even on a terminal');
  addHistoryOptions(command('status', 'list the migrations, and whether each has been applied'));
  command('sql', 'print the migrations as a script')
    .addOption(new Option('--dialect <name>', 'the database').choices(DIALECT_NAMES).makeOptionMandatory())
    .option('--from <name>', 'the last migration that the database has (default: it has none)')
    .option('--to <name>', 'the last migration that it should have (default: the last of all)')
    .addOption(tableOption());
  addModelOptions(command('check', 'exit with 1 if the model has changes that no migration has'));
  addHistoryOptions(command('baseline', 'mark an existing database as migrated, once it is verified')).option(
    '--to <name>',
    'the last migration that the database matches (default: the last of all)',
  );
}

function tableOption(): Option {
  return new Option('--table <name>', 'the name of the history table (default: relata_migrations)');
}

function addHistoryOptions(command: Command): Command {
  return addDatabaseOptions(command).addOption(tableOption());
}

function addRunOptions(command: Command): Command {
  return addHistoryOptions(command)
    .option(
      '--lock-timeout <ms>',
      'how long to wait for a lock before letting the application through (default: 2000)',
      wholeNumber,
    )
    .option(
      '--lock-attempts <count>',
      "how many times to try for a migration's locks (default: 30)",
      wholeNumber,
    )
    .option('--verbose', 'print each statement');
}

function wholeNumber(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, such as 5000.');
}
