import { Console } from 'node:console';
import { realpathSync, statSync } from 'node:fs';
import { createJiti } from 'jiti';
import ts from 'typescript';
import * as ownRelata from '../index';
import * as ownSql from '../sql';
import { compilerMessage, compilerSettingsFor } from './compiler-settings';
import { earlyClassUseAdvice } from './early-class-use';
import { locate, type Location } from './locate';
import { isModelError, UsageError } from './outcome';

type Jiti = ReturnType<typeof createJiti>;
type TransformOptions = Parameters<Jiti['transform']>[0];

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
  readonly #program: ts.Program;
  readonly #loader: Jiti;

  constructor(
    readonly path: string,
    { tsconfig }: LoadOptions,
  ) {
    this.file = existingFile(path);
    const { configFile, options, declarationFiles } = compilerSettingsFor(this.file, tsconfig);
    this.#program = ts.createProgram([this.file, ...declarationFiles], options);

    const settings = { fsCache: false, tsconfigPaths: configFile ?? false };
    const plain = createJiti(this.file, settings);
    const hasOwnCopy = plain.esmResolve('relata', { try: true }) !== undefined;
    this.#loader = createJiti(this.file, {
      ...settings,
      virtualModules: hasOwnCopy ? {} : { relata: ownRelata, 'relata/sql': ownSql },
      transform: (input) => ({ code: plain.transform(input.ts ? this.#compile(input) : input) }),
    });
  }

  async exports(): Promise<Record<string, unknown>> {
    // What the module logs must not end up in the JSON or the SQL that is being printed.
    globalThis.console = new Console(process.stderr);
    try {
      return await this.#loader.import(this.file);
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

  locate(entity: string, member: string | undefined): Location | undefined {
    return locate(this.#program, entity, member);
  }

  #compile(input: TransformOptions): TransformOptions {
    const fileName = input.filename!;
    const source = this.#program.getSourceFile(fileName);
    const [syntaxError] = source ? this.#program.getSyntacticDiagnostics(source) : [];
    if (syntaxError) throw new UsageError(compilerMessage(syntaxError));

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
  if (!/\.[cm]?[jt]sx?$/.test(path)) {
    throw new UsageError(`${path} is not a TypeScript or JavaScript module.`);
  }
  return realpathSync(path);
}
