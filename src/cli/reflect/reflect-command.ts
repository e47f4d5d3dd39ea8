import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { listed } from '../../util/text';
import { compilerSettingsFor } from '../compiler-settings';
import { checkOutput, deliver, type OutputOptions } from '../generated-file';
import { print, printError, UsageError } from '../outcome';
import { ownSources, SourceFiles } from '../source-files';
import { findClasses } from './find-classes';
import { importPath, importStyleOf } from './import-style';
import { inputFiles } from './input-files';
import { reflectionText } from './reflection-text';
import { nullChecksWarning, typedProgram } from './typed-program';
import { watch } from './watch';

export interface ReflectOptions extends OutputOptions {
  readonly tsconfig?: string;
  readonly watch?: boolean;
}

/** `relata reflect`. It only reads the user's files, and never runs them. */
export async function reflect(args: readonly string[], options: ReflectOptions): Promise<number> {
  checkOutput('reflect', options);
  const reflector = new Reflector(args, options);
  if (!options.watch) return reflector.run();
  if (options.out === undefined) throw new UsageError('--watch needs --out, to name the file to write.');
  // Wrong arguments end the command now. A problem in the files may be gone after the next edit.
  inputFiles(args, options.out);
  print('Watching for changes. Press Ctrl+C to stop.');
  return watch(
    () => reflector.watchedFiles(),
    () =>
      unlessUsageError(
        () => reflector.run(),
        ({ message }) => printError(`error: ${message}`),
      ),
  );
}

class Reflector {
  /** The files that the last run read. */
  #dependencies: string[] = [];

  constructor(
    private readonly args: readonly string[],
    private readonly options: ReflectOptions,
  ) {}

  run(): number {
    return deliver('reflect', this.#generate(), this.options);
  }

  watchedFiles(): string[] {
    const inputs = unlessUsageError(
      () => inputFiles(this.args, this.options.out),
      () => [],
    );
    return [...inputs, ...this.#dependencies];
  }

  #generate(): string {
    const { out, tsconfig } = this.options;
    const output = realPathOf(resolve(out ?? 'reflection.ts'));
    const sources = new SourceFiles();
    const files = inputFiles(this.args, out).map((file) => sources.nameOf(file));
    const settings = compilerSettingsFor(files[0]!, tsconfig);
    const program = typedProgram(sources, files, settings);
    const read = ownSources(program).filter(({ fileName }) => resolve(fileName) !== output);
    this.#dependencies = [
      ...read.map(({ fileName }) => fileName),
      ...settings.declarationFiles,
      ...(settings.configFile ? [settings.configFile] : []),
    ];
    for (const source of read) sources.check(program, source);

    const warning = nullChecksWarning(settings);
    if (warning) printError(warning);
    const classes = findClasses(
      program,
      files.map((file) => program.getSourceFile(file)!),
    );
    if (classes.length === 0) {
      throw new UsageError(
        `No class is exported by ${listed(this.args, 'or')}. Write: export class Blog { … }.`,
      );
    }
    const style = importStyleOf(program, settings.userOptions, output);
    return reflectionText(program, classes, (file) => importPath(output, file, style));
  }
}

/** Resolves symbolic links as the compiler does for the other files, even if the end of the path does not exist yet. */
function realPathOf(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPathOf(dirname(path)), basename(path));
}

function unlessUsageError<Result, Fallback>(
  work: () => Result,
  handle: (error: UsageError) => Fallback,
): Result | Fallback {
  try {
    return work();
  } catch (error) {
    if (error instanceof UsageError) return handle(error);
    throw error;
  }
}
