import { readFileSync, symlinkSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as classValidator from 'class-validator';
import * as relataPackage from 'relata';
import ts from 'typescript';
import { folderWith, relata } from '../support/processes';
import { ROOT } from '../support/shared';

const PACKAGES: Record<string, unknown> = { relata: relataPackage, 'class-validator': classValidator };

export const STRICT = {
  strict: true,
  target: 'es2022',
  module: 'nodenext',
  types: ['node'],
  skipLibCheck: true,
  experimentalDecorators: true,
  noUnusedLocals: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  isolatedModules: true,
  noEmit: true,
};

/** A user's project, in which the built package and a few others are installed. */
export function projectWith(files: Record<string, string | Buffer>, options: object = {}) {
  const folder = folderWith({
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...STRICT, ...options } }),
    ...files,
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'relata'));
  for (const name of ['@types', 'class-validator', 'kysely'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  return folder;
}

/** Runs `relata reflect`, which must succeed in silence, and returns the text that it wrote. */
export function reflect(folder: string, ...args: string[]) {
  expect(relata(folder, 'reflect', ...args, '--out', 'reflection.ts')).toMatchObject({
    status: 0,
    stderr: '',
  });
  return readFileSync(join(folder, 'reflection.ts'), 'utf8');
}

/** The compiler's errors in a project, as `file:line: message`. */
export function typeErrorsIn(folder: string, overrides: ts.CompilerOptions = {}) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(
    join(folder, 'tsconfig.json'),
    overrides,
    host,
  )!;
  return ts
    .getPreEmitDiagnostics(ts.createProgram(fileNames, options))
    .map(({ file, start, messageText }) => {
      const place = file
        ? `${file.fileName.slice(folder.length + 1)}:${file.getLineAndCharacterOfPosition(start!).line + 1}`
        : '';
      return `${place}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
}

/** Runs TypeScript in this process, against the source of relata, and returns its exports. */
export function runSource(
  source: string,
  options: ts.CompilerOptions = {},
  load = (name: string) => PACKAGES[name],
  exports: any = {},
) {
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    experimentalDecorators: true,
    ...options,
  };
  new Function('exports', 'require', ts.transpileModule(source, { compilerOptions }).outputText)(
    exports,
    load,
  );
  return exports;
}

/** Returns a function that loads a project's files, each once. The compiler emits no decorator metadata for them. */
export function loaderOf(folder: string) {
  const loaded = new Map<string, any>();
  return function load(path: string): any {
    const file = path.replace(/(\.[jt]s)?$/, '.ts');
    if (loaded.has(file)) return loaded.get(file);
    loaded.set(file, {});
    const loadImport = (name: string) => PACKAGES[name] ?? load(join(dirname(file), name));
    return runSource(readFileSync(join(folder, file), 'utf8'), {}, loadImport, loaded.get(file));
  };
}

/** The exports of one file of classes, with their `reflection`. */
export function reflected(source: string) {
  const folder = projectWith({ 'classes.ts': source });
  reflect(folder, 'classes.ts');
  const load = loaderOf(folder);
  return { ...load('classes'), ...load('reflection'), folder };
}
