import { relative } from 'node:path';
import ts from 'typescript';
import { getOrAdd } from '../util/collections';
import { checkEncoding } from './check-encoding';
import { compilerMessage } from './compiler-settings';
import { UsageError } from './outcome';

/** Reads the user's files for the compiler. Each is parsed once, however many programs use it. */
export class SourceFiles {
  readonly #parsed = new Map<string, ts.SourceFile | undefined>();
  readonly #pathsOnDisk = new Map<string, string>();

  /**
   * The name by which the compiler knows a file. It accepts only lower-case extensions, so `model.TS`, which
   * Windows treats as `model.ts`, gets that name.
   */
  nameOf(path: string): string {
    const name = path.replaceAll('\\', '/').replace(/\.\w+$/, (extension) => extension.toLowerCase());
    this.#pathsOnDisk.set(name, path);
    return name;
  }

  pathOnDisk(name: string): string {
    return this.#pathsOnDisk.get(name) ?? name;
  }

  /** The path to show to the user. */
  shownPath(name: string): string {
    return relative('.', this.pathOnDisk(name));
  }

  createProgram(rootNames: readonly string[], options: ts.CompilerOptions): ts.Program {
    const host = ts.createCompilerHost(options);
    const parse = host.getSourceFile.bind(host);
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    host.fileExists = (name) => ts.sys.fileExists(this.pathOnDisk(name));
    host.readFile = (name) => ts.sys.readFile(this.pathOnDisk(name));
    host.getSourceFile = (name, ...rest) => getOrAdd(this.#parsed, name, () => parse(name, ...rest));
    return ts.createProgram(rootNames, options, host);
  }

  /** Throws if the file would be misread, or has a syntax error. */
  check(program: ts.Program, source: ts.SourceFile): void {
    checkEncoding(this.pathOnDisk(source.fileName), source.text);
    const [syntaxError] = program.getSyntacticDiagnostics(source);
    if (syntaxError) throw new UsageError(compilerMessage(syntaxError));
  }
}

/** The program's files that are the user's own: not declarations, and not from a package. */
export function ownSources(program: ts.Program): ts.SourceFile[] {
  return program
    .getSourceFiles()
    .filter((source) => !source.isDeclarationFile && !program.isSourceFileFromExternalLibrary(source));
}

export function isSourcePath(path: string): boolean {
  return /\.[cm]?[jt]sx?$/i.test(path);
}

export function isTypeScriptPath(path: string): boolean {
  return /\.[cm]?tsx?$/i.test(path);
}
