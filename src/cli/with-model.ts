import type { Command } from 'commander';
import type { Model } from '../model';
import type { UserModule } from './load-module';
import { EXIT, printError, problemsOf, UsageError } from './outcome';
import type { Project, ProjectOptions } from './project';
import { projectDefaults } from './project-defaults';
import { located, reportText } from './report';

export const TSCONFIG_OPTION = [
  '--tsconfig <file>',
  'the settings to compile with (default: the nearest tsconfig.json)',
] as const;

/** Gives a command the argument and the options that `withModel` takes. */
export function addModelOptions(command: Command): Command {
  return command
    .argument(
      '[module]',
      'the file that exports a model or entity classes (default: relata.model in package.json)',
    )
    .option('--export <name>', 'the export to use, if there are several')
    .option('--reflect', 'map members from their TypeScript types, with no generated file')
    .option(...TSCONFIG_OPTION);
}

/** Runs a command that needs a valid model. If the model has problems, they go to the error stream instead. */
export async function withModel(
  path: string | undefined,
  options: ProjectOptions,
  use: (model: Model, module: UserModule) => Promise<number | void> | number | void,
): Promise<number> {
  const project = await openProject(path, options);
  const { module } = project;
  let exitCode: number | void = undefined;
  const errors = await problemsOf(async () => {
    exitCode = await use(await project.model(), module);
  });
  if (errors.length === 0) return exitCode ?? EXIT.success;
  printError(reportText(located(module, 'error', errors), process.stderr));
  return EXIT.problems;
}

/** The compiler is imported only here: it is slow to load, and `--help` does not need it. */
export async function openProject(path: string | undefined, options: ProjectOptions): Promise<Project> {
  const defaults = projectDefaults();
  const module = path ?? defaults.model;
  if (module === undefined) {
    throw new UsageError(
      `missing required argument 'module'. Name the model's file, or put "relata": { "model": "src/model.ts" } in package.json.`,
    );
  }
  const { Project } = await import('./project.js');
  return new Project(module, { ...options, tsconfig: options.tsconfig ?? defaults.tsconfig });
}
