import type { Command } from 'commander';
import { addModelOptions } from '../with-model';
import { urlOption } from './options';
import type { VerifyCommandOptions } from './verify-command';

/** Adds the commands that read a live database. Their code is loaded only when one runs. */
export function addDatabaseCommands(program: Command, finish: (exitCode: number) => void): void {
  addModelOptions(program.command('verify'))
    .description('compare a live database with the model')
    .addOption(urlOption())
    .option('--strict', 'exit with 1 for warnings too')
    .option('--json', 'print the findings as JSON')
    .action(async (path: string | undefined, options: VerifyCommandOptions) => {
      const { verify } = await import('./verify-command.js');
      finish(await verify(path, options));
    });
}
