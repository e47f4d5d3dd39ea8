import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { ConnectionError } from '../connection';
import { DIALECT_NAMES } from '../dialects';
import { check, diagram, explain, reflect, show, sql, tables, type Action } from './commands';
import { addDatabaseCommands } from './database/database-commands';
import { hidePasswords } from './hide-passwords';
import { addMigrateCommands } from './migrate/migrate-commands';
import { EXIT, printError, UsageError } from './outcome';
import { DRIVER_TYPES } from './tables/driver-types';
import { addModelOptions, TSCONFIG_OPTION } from './with-model';

const EXAMPLES = `
Examples:
  relata check src/model.ts --strict
  relata show src/model.ts
  relata explain src/model.ts Post.blog
  relata explain src/model.ts Blog
  relata diagram src/model.ts --html model.html
  relata sql src/model.ts --dialect postgres
  relata reflect src/entities --out src/reflection.ts
  relata show src/blog.ts --reflect
  relata tables src/model.ts --dialect postgres --out src/tables.ts
  relata migrate add init src/model.ts
  relata migrate up --url sqlite:shop.db
  relata migrate baseline --url sqlite:shop.db
  relata verify src/model.ts --url postgres://localhost/shop
  relata scaffold --url postgres://localhost/shop --out src/entities

<module> is a TypeScript or JavaScript file that exports a model or entity classes.
Exit codes: 0 for success, 1 if the model, a migration or the database has problems,
2 for wrong arguments, a module that cannot be loaded or a database that cannot be reached.`;

/** Runs the command line, and returns its exit code. */
export async function run(args: readonly string[]): Promise<number> {
  let exitCode: number = EXIT.success;
  try {
    await defineProgram((code) => (exitCode = code)).parseAsync(args, { from: 'user' });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.misuse;
    if (!(error instanceof UsageError || error instanceof ConnectionError)) throw error;
    printError(`error: ${error.message}`);
    return EXIT.misuse;
  }
}

function defineProgram(finish: (exitCode: number) => void): Command {
  const program = new Command('relata')
    .description('Checks, shows, explains and migrates a relata model, with no build step.')
    .version(ownVersion())
    .addHelpText('afterAll', EXAMPLES)
    .configureOutput({ outputError: (text, write) => write(hidePasswords(text)) })
    .exitOverride();
  const anyCommand = (name: string, description: string, action: Action): Command =>
    program
      .command(name)
      .description(description)
      .action(async function (this: Command) {
        finish(await action(this.args, this.opts()));
      });
  const command = (...definition: Parameters<typeof anyCommand>): Command =>
    addModelOptions(anyCommand(...definition));
  const dialect = (description: string): Option =>
    new Option('--dialect <name>', description).choices(DIALECT_NAMES);

  command('check', 'list every problem and hint, with its file and line', check)
    .option('--strict', 'treat warnings as errors')
    .option('--json', 'print the problems as JSON')
    .addOption(dialect('also report what this database does not support'));
  command('show', 'print every type, key and relationship', show).option('--json', 'print the model as JSON');
  command(
    'explain',
    'explain how a relationship was decided, or what deleting an entity affects',
    explain,
  ).argument('[name]', 'a member such as Post.blog, or an entity such as Blog');
  command('diagram', 'print a Mermaid diagram', diagram).option(
    '--html [file]',
    'make a self-contained HTML page instead; it is printed if no file is named',
  );
  command('sql', 'print the statements that create the schema', sql).addOption(
    dialect('the database').makeOptionMandatory(),
  );
  command('tables', "write Kysely's Database interface for the model's tables", tables)
    .option('--out <file>', 'the TypeScript file to write (default: print the code)')
    .option('--check', 'write nothing, and exit with 1 if the --out file is missing or stale')
    .addOption(
      dialect("use this database's value types (default: those of all three)").choices(
        Object.keys(DRIVER_TYPES),
      ),
    );
  anyCommand(
    'reflect',
    'write the types of exported classes to a file, for buildModel({ reflection })',
    reflect,
  )
    .option(...TSCONFIG_OPTION)
    .argument('<paths...>', 'the files, folders or globs that hold the classes')
    .option('--out <file>', 'the TypeScript file to write (default: print the code)')
    .option('--check', 'write nothing, and exit with 1 if the --out file is missing or stale')
    .addOption(new Option('--watch', 'write the file again whenever a class changes').conflicts('check'));
  addMigrateCommands(program, finish);
  addDatabaseCommands(program, finish);
  return program;
}

function ownVersion(): string {
  const manifest = readFileSync(join(__dirname, '..', '..', 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
