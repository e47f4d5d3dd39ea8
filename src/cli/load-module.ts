import { Console } from 'node:console';
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { createJiti } from 'jiti';
import ts from 'typescript';
import * as ownRelata from '../index';
import * as ownSql from '../entry-points/sql';
import { checkEncoding } from './check-encoding';
import { compilerSettingsFor, type CompilerSettings } from './compiler-settings';
import { earlyClassUseAdvice } from './early-class-use';
import { locate, type Location } from './locate';
import { isModelError, UsageError } from './outcome';
import { importStyleOf, type ImportStyle } from './reflect/import-style';
import { isSourcePath, isTypeScriptPath, ownSources, SourceFiles } from './source-files';

type Jiti = ReturnType<typeof createJiti>;
type TransformOptions = Parameters<Jiti['transform']>[0];
type Exports = Record<string, unknown>;

export interface LoadOptions {
  readonly tsconfig?: string;
}

/**
 * A user's module, compiled as their own `tsc` would compile it, and then run by jiti. The full compiler is
 * needed: a single-file transpiler cannot emit the decorator metadata of a member whose type is imported,
 * such as an enum.
 */
export class UserModule {
  readonly file: string;
  readonly sources = new SourceFiles();
  readonly settings: CompilerSettings;
  readonly #program: ts.Program;
  readonly #transpiler: Jiti;
  #loader: Jiti;

  constructor(
    readonly path: string,
    { tsconfig }: LoadOptions,
  ) {
    this.file = this.sources.nameOf(existingFile(path));
    this.settings = compilerSettingsFor(this.file, tsconfig);
    this.#program = this.sources.createProgram(
      [this.file, ...this.settings.declarationFiles],
      this.settings.options,
    );
    this.#transpiler = createJiti(this.file, this.#loaderOptions());
    this.#loader = this.#createLoader({});
  }

  async exports(): Promise<Exports> {
    // What the module logs must not end up in the JSON or the SQL that is being printed.
    globalThis.console = new Console(process.stderr);
    try {
      return (await this.#run()) as Exports;
    } catch (error) {
      throw isModelError(error) || error instanceof UsageError ? error : this.#failure(error);
    }
  }

  /**
   * The copy of relata that the module imports, and so the one that holds its decorators' data. It may differ
   * from this command's copy.
   */
  relata(): Promise<typeof ownRelata> {
    return this.#loader.import('relata');
  }

  relataSql(): Promise<typeof ownSql> {
    return this.#loader.import('relata/sql');
  }

  /** Passes a reflection to every call of `buildModel`, including the module's own. Call it before `exports`. */
  async useReflection(reflection: ownRelata.Reflection): Promise<void> {
    const relata = await this.relata();
    const buildModel: typeof relata.buildModel = (options) => relata.buildModel({ ...options, reflection });
    this.#loader = this.#createLoader({ relata: { ...relata, buildModel } });
  }

  /** What a file has exported so far, or `undefined` if the module has not loaded it. */
  loadedExports(file: string): Exports | undefined {
    return this.#loader.cache[resolve(file)]?.exports as Exports | undefined;
  }

  /** Loads a file as if the module had required it, so that a file that is still loading is not run again. */
  require(file: string): Exports {
    const parent = this.#loader.cache[resolve(this.file)];
    return (parent ? parent.require(file) : this.#loader(file)) as Exports;
  }

  /** How a new file's relative imports should end, in the module's project. */
  importStyleFor(file: string): ImportStyle {
    return importStyleOf(this.#program, this.settings.userOptions, file);
  }

  locate(entity: string, member: string | undefined): Location | undefined {
    return locate(this.#program, this.sources, entity, member);
  }

  #loaderOptions(): { fsCache: false; tsconfigPaths: string | false } {
    return { fsCache: false, tsconfigPaths: this.settings.configFile ?? false };
  }

  #createLoader(replacements: Exports): Jiti {
    const hasOwnCopy = this.#transpiler.esmResolve('relata', { try: true }) !== undefined;
    return createJiti(this.file, {
      ...this.#loaderOptions(),
      virtualModules: { ...(hasOwnCopy ? {} : { relata: ownRelata, 'relata/sql': ownSql }), ...replacements },
      transform: (input) => ({ code: this.#transpiler.transform(input.ts ? this.#compile(input) : input) }),
    });
  }

  #run(): unknown {
    // Node loads most JavaScript files itself, so they never reach #compile.
    for (const { fileName, text } of ownSources(this.#program)) {
      if (!isTypeScriptPath(fileName)) checkEncoding(this.sources.pathOnDisk(fileName), text);
    }
    if (ts.sys.fileExists(this.file)) return this.#loader.import(this.file);
    // The extension on disk is in upper case, so jiti would not find the file by this name.
    const source = readFileSync(this.sources.pathOnDisk(this.file), 'utf8');
    return this.#loader.evalModule(source, { filename: this.file, async: true, forceTranspile: true });
  }

  #compile(input: TransformOptions): TransformOptions {
    const fileName = input.filename!;
    const source = this.#program.getSourceFile(fileName);
    if (source) this.sources.check(this.#program, source);
    else checkEncoding(fileName, input.source);

    let code: string | undefined;
    if (source) this.#program.emit(source, (_, text) => (code = text));
    // Fall back to transpiling: a file that is loaded only by require() is not in the program, and the
    // compiler emits nothing for a file in node_modules.
    code ??= ts.transpileModule(input.source, {
      fileName,
      compilerOptions: this.#program.getCompilerOptions(),
    }).outputText;
    return { ...input, source: code, ts: false };
  }

  #failure(error: unknown): UsageError {
    const [reason = ''] = (error instanceof Error ? error.message : String(error)).split('\n');
    const advice = error instanceof ReferenceError ? earlyClassUseAdvice(this.#program) : '';
    return new UsageError(`${this.path} threw while loading: ${reason}${advice}`);
  }
}

function existingFile(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`There is no file called ${path}.`);
  if (!stats.isFile()) throw new UsageError(`${path} is a folder. Name the file that exports the model.`);
  if (!isSourcePath(path)) throw new UsageError(`${path} is not a TypeScript or JavaScript module.`);
  return realpathSync(path);
}
