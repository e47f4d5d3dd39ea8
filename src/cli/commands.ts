import { writeFileSync } from 'node:fs';
import { basename, extname } from 'node:path';

import { explainName } from '../export/explain-name';
import type { Model } from '../model/model';
import type { DialectName } from '../sql/dialect';

import type { UserModule } from './load-module';
import { EXIT, isModelError, print, printError, problemsOf, UsageError } from './outcome';
import type { Project, ProjectOptions } from './project';
import type { ReflectOptions } from './reflect/reflect-command';
import { located, reportText } from './report';
import type { StoreDialectName } from './tables/driver-types';

interface Options extends ProjectOptions, ReflectOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly html?: string | true;
  readonly dialect?: DialectName;
}

/** Takes the module's path and any further arguments, and returns the exit code. */
export type Action = (args: readonly string[], options: Options) => Promise<number>;

export const check: Action = async ([path], options) => {
  const project = await open(path!, options);
  const { checkProject } = await import('./check/check-project.js');
  const diagnostics = await checkProject(project, options);
  const isSound = diagnostics.every(({ severity }) => severity !== 'error');
  print(
    options.json
      ? JSON.stringify({ isSound, diagnostics }, null, 2)
      : reportText(diagnostics, process.stdout),
  );
  return isSound ? EXIT.success : EXIT.problems;
};

export const show = withModel((model, { json }) => {
  print(json ? JSON.stringify(model, null, 2) : model.toDebugString());
});

export const explain = withModel((model, _, __, name) => {
  try {
    print(explainName(model, name!));
  } catch (error) {
    throw isModelError(error) ? new UsageError(error.diagnostics[0]!.message) : error;
  }
});

export const diagram = withModel(async (model, { html }, { file }) => {
  if (html === undefined) return print(model.toMermaid());
  const { renderPage } = await import('./page/render-page.js');
  const page = renderPage(model, basename(file, extname(file)));
  if (html === true) print(page);
  else writePage(html, page);
});

export const sql = withModel(async (model, { dialect }, module) => {
  const statements = (await module.relataSql()).schemaSql(model, dialect!);
  print(statements.map((statement) => `${statement};`).join('\n\n'));
});

export const tables = withModel(async (model, options) => {
  const { checkOutput, deliver } = await import('./generated-file.js');
  const { tablesText } = await import('./tables/tables-text.js');
  checkOutput('tables', options);
  return deliver('tables', tablesText(model, options.dialect as StoreDialectName | undefined), options);
});

export const reflect: Action = async (args, options) => {
  const command = await import('./reflect/reflect-command.js');
  return command.reflect(args, options);
};

/**
 * Makes a command that needs a valid model. If the model has problems, they go to the error stream instead.
 */
function withModel(
  use: (
    model: Model,
    options: Options,
    module: UserModule,
    argument?: string,
  ) => void | Promise<number | void>,
): Action {
  return async ([path, argument], options) => {
    const project = await open(path!, options);
    const { module } = project;
    let exitCode: number | void = undefined;
    const errors = await problemsOf(async () => {
      exitCode = await use(await project.model(), options, module, argument);
    });
    if (errors.length === 0) return exitCode ?? EXIT.success;
    printError(reportText(located(module, 'error', errors), process.stderr));
    return EXIT.problems;
  };
}

/** The compiler is imported only here: it is slow to load, and `--help` does not need it. */
async function open(path: string, options: ProjectOptions): Promise<Project> {
  const { Project } = await import('./project.js');
  return new Project(path, options);
}

function writePage(file: string, page: string): void {
  if (/\.([cm]?[jt]sx?|json)$/i.test(file)) {
    throw new UsageError(
      `--html would overwrite ${file}. Put the module first, and give --html the name of an .html file.`,
    );
  }
  try {
    writeFileSync(file, page);
  } catch (error) {
    throw new UsageError(`Cannot write ${file}: ${(error as Error).message}`);
  }
  print(`Wrote ${file}`);
}
