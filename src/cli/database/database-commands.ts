import { Option, type Command } from 'commander';
import type { ScaffoldCommandOptions } from '../scaffold/scaffold-command';
import { addModelOptions } from '../with-model';
import { addDatabaseOptions } from './options';
import type { VerifyCommandOptions } from './verify-command';

/** Adds the commands that read a live database. Their code is loaded only when one runs. */
export function addDatabaseCommands(program: Command, finish: (exitCode: number) => void): void {
  addDatabaseOptions(addModelOptions(program.command('verify')))
    .description('compare a live database with the model')
    .option('--strict', 'exit with 1 for warnings too')
    .option('--json', 'print the findings as JSON')
    .action(async (path: string | undefined, options: VerifyCommandOptions) => {
      const { verify } = await import('./verify-command.js');
      finish(await verify(path, options));
    });

  addDatabaseOptions(program.command('scaffold'))
    .description('write the classes and the model for an existing database')
    .option('--out <folder>', 'where to write them (default: relata.scaffold in package.json)')
    .option('--schema <names...>', 'map only these schemas')
    .option('--tables <names...>', 'map only these tables and views; * stands for any text')
    .option('--join-classes', 'write a class for each many-to-many join table too')
    .option('--plural <forms...>', "a word's singular and plural, such as person=persons")
    .addOption(
      new Option('--import-extension <ending>', 'how the files import each other (default: js)').choices([
        'js',
        'ts',
        'none',
      ]),
    )
    .option(
      '--constraint-names',
      "name each key, index and foreign key in the model, for 'migrate sql' scripts",
    )
    .option('--no-constraint-names', 'stop naming them')
    .option('--upgrade', 'apply the newest rules to classes that an earlier relata wrote')
    .option('--verbose', 'list what was left out, and why')
    .option('--force', 'overwrite files that were edited; your names for classes and members are kept')
    .action(async (options: ScaffoldCommandOptions) => {
      const { scaffoldCommand } = await import('../scaffold/scaffold-command.js');
      finish(await scaffoldCommand(options));
    });
}
