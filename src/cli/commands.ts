import { writeFileSync } from 'node:fs';
import { basename, extname } from 'node:path';

import { explainName, type Model } from '../model';
import type { DialectName, StoreDialectName } from '../relational';
import type { UserModule } from './load-module';
import { EXIT, isModelError, print, UsageError } from './outcome';
import type { ProjectOptions } from './project';
import { projectDefaults } from './project-defaults';
import type { ReflectOptions } from './reflect/reflect-command';
import { reportText } from './report';
import { openProject, withModel } from './with-model';

interface Options extends ProjectOptions, ReflectOptions {
  readonly strict?: boolean;
  readonly json?: boolean;
  readonly html?: string | true;
  readonly dialect?: DialectName;
}

/** Takes the module's path and any further arguments, and returns the exit code. */
export type Action = (args: readonly string[], options: Options) => Promise<number>;

export const check: Action = async ([path], options) => {
  const project = await openProject(path, options);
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

export const show = modelAction((model, { json }) => {
  print(json ? JSON.stringify(model, null, 2) : model.toDebugString());
});

/** With one argument, that is the name, and `package.json` gives the module. */
export const explain: Action = (args, options) => {
  const [path, name] = args.length === 1 && projectDefaults().model ? [undefined, args[0]] : args;
  if (name === undefined) throw new UsageError("missing required argument 'name'");
  return withModel(path, options, (model) => {
    try {
      print(explainName(model, name));
    } catch (error) {
      throw isModelError(error) ? new UsageError(error.diagnostics[0]!.message) : error;
    }
  });
};

export const diagram = modelAction(async (model, { html }, { file }) => {
  if (html === undefined) return print(model.toMermaid());
  const { renderPage } = await import('./page/render-page.js');
  const page = renderPage(model, basename(file, extname(file)));
  if (html === true) print(page);
  else writePage(html, page);
});

export const sql = modelAction(async (model, { dialect }, module) => {
  const statements = (await module.relataSql()).schemaSql(model, dialect!);
  print(statements.map((statement) => `${statement};`).join('\n\n'));
});

export const tables = modelAction(async (model, options) => {
  const { checkOutput, deliver } = await import('./generated-file.js');
  const { tablesText } = await import('./tables/tables-text.js');
  checkOutput('tables', options);
  return deliver('tables', tablesText(model, options.dialect as StoreDialectName | undefined), options);
});

export const reflect: Action = async (args, options) => {
  const command = await import('./reflect/reflect-command.js');
  return command.reflect(args, options);
};

/** Makes a command that needs a valid model. */
function modelAction(
  use: (model: Model, options: Options, module: UserModule) => void | Promise<number | void>,
): Action {
  return ([path], options) => withModel(path, options, (model, module) => use(model, options, module));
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
