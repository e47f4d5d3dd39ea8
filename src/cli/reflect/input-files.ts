import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { compareText } from '../../util/text';
import { UsageError } from '../outcome';
import { isSourcePath } from '../source-files';

const EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts'];

/** Declarations have no classes to import, and tests must not be imported by the application. */
const SKIPPED = /\.d\.[cm]?ts$|\.(test|spec)\.[cm]?tsx?$/;

/** The files that the arguments name, sorted, so that the order of the arguments does not matter. */
export function inputFiles(args: readonly string[], output: string | undefined): string[] {
  const files = new Set(args.flatMap(filesOf).map((file) => realpathSync(file)));
  if (output !== undefined) files.delete(ts.sys.realpath!(output));
  if (files.size === 0) throw new UsageError('Name the files that hold the classes, besides the --out file.');
  return [...files].sort(compareText);
}

function filesOf(argument: string): string[] {
  const stats = statSync(argument, { throwIfNoEntry: false });
  if (stats?.isFile()) {
    if (!isSourcePath(argument)) throw new UsageError(`${argument} is not a TypeScript module.`);
    return [argument];
  }
  if (!stats && !/[*?{]/.test(argument)) {
    throw new UsageError(`There is no file or folder called ${argument}.`);
  }
  const files = stats
    ? filesMatching(resolve(argument), '**/*')
    : expandBraces(argument).flatMap((glob) => filesMatching(resolve(), glob));
  if (files.length === 0) {
    throw new UsageError(`No TypeScript file ${stats ? 'is in' : 'matches'} ${argument}.`);
  }
  return files;
}

/** Globs work as in the `include` of a `tsconfig.json`, which skips `node_modules` and hidden folders. */
function filesMatching(folder: string, glob: string): string[] {
  const include = glob.replace(/\*\*$/, '**/*');
  return ts.sys.readDirectory(folder, EXTENSIONS, undefined, [include]).filter((file) => !SKIPPED.test(file));
}

/** `{a,b}.ts` gives `a.ts` and `b.ts`. The compiler's globs have no braces. */
function expandBraces(glob: string): string[] {
  const [, before, choices, after] = /^(.*?)\{([^{}]*)\}(.*)$/.exec(glob) ?? [];
  return choices === undefined
    ? [glob]
    : choices.split(',').flatMap((choice) => expandBraces(before + choice + after));
}
