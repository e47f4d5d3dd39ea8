import type { Command } from 'commander';
import { readEnvVariable } from './env-file';

interface DatabaseFlags {
  readonly url?: string;
  readonly envFile?: string;
}

/** Gives a command the flags that name a database. Its action gets the chosen URL as the option `url`. */
export function addDatabaseOptions(command: Command): Command {
  return command
    .option('--url <url>', "postgres://…, mysql://…, sqlite:PATH or a file's path (default: DATABASE_URL)")
    .option('--env-file <file>', 'read DATABASE_URL from this file, and not from the environment')
    .hook('preAction', () => void command.setOptionValue('url', chosenUrl(command.opts())));
}

/** A flag wins over the environment, which may name another database that the user has forgotten. */
function chosenUrl({ url, envFile }: DatabaseFlags): string | undefined {
  if (url !== undefined) return url;
  return envFile === undefined ? process.env.DATABASE_URL : readEnvVariable(envFile, 'DATABASE_URL');
}
