import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { UsageError } from './outcome';

export interface CompilerSettings {
  /** The `tsconfig.json` that applies, if there is one. */
  readonly configFile: string | undefined;
  /** The options as the user wrote them. */
  readonly userOptions: ts.CompilerOptions;
  /** The options for compiling in memory. */
  readonly options: ts.CompilerOptions;
  /** The project's `.d.ts` files, which may declare types that members use. */
  readonly declarationFiles: readonly string[];
}

/** The settings used when there is no `tsconfig.json`: the ones that the manual recommends. */
const WITHOUT_CONFIG: ts.CompilerOptions = { experimentalDecorators: true, emitDecoratorMetadata: true };

/**
 * Errors in a `tsconfig.json` that are ignored: an `include` that matches no file, and an option or value
 * from a newer compiler.
 */
const HARMLESS_CODES = new Set([18002, 18003, 5023, 5025, 6046]);

export function compilerSettingsFor(file: string, given: string | undefined): CompilerSettings {
  const configFile =
    given === undefined
      ? ts.findConfigFile(dirname(file), (path) => ts.sys.fileExists(path))
      : resolve(given);
  if (configFile === undefined) {
    return {
      configFile,
      userOptions: {},
      options: withRelata(file, forRunning(WITHOUT_CONFIG)),
      declarationFiles: [],
    };
  }
  const { options, fileNames } = projectOf(file, readConfig(configFile));
  return {
    configFile: options.configFilePath as string,
    userOptions: options,
    options: withRelata(file, forRunning(options)),
    declarationFiles: fileNames.filter((name) => /\.d\.[cm]?ts$/.test(name)),
  };
}

export function compilerMessage({ file, start, messageText }: ts.Diagnostic): string {
  const text = ts.flattenDiagnosticMessageText(messageText, ' ');
  return file ? `${file.fileName}:${file.getLineAndCharacterOfPosition(start ?? 0).line + 1}: ${text}` : text;
}

function readConfig(configFile: string): ts.ParsedCommandLine {
  const refuse = (problem: ts.Diagnostic): never => {
    throw new UsageError(compilerMessage(problem));
  };
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: refuse };
  const config = ts.getParsedCommandLineOfConfigFile(configFile, undefined, host)!;
  const problem = ts.getConfigFileParsingDiagnostics(config).find(({ code }) => !HARMLESS_CODES.has(code));
  return problem ? refuse(problem) : config;
}

/**
 * Some `tsconfig.json` files only list other projects, as Vite's does. Returns the project that contains the
 * file.
 */
function projectOf(file: string, config: ts.ParsedCommandLine): ts.ParsedCommandLine {
  const holdsFile = ({ fileNames }: ts.ParsedCommandLine): boolean =>
    fileNames.some((name) => resolve(name) === resolve(file));
  if (holdsFile(config)) return config;
  const referenced = (config.projectReferences ?? []).map((reference) =>
    readConfig(ts.resolveProjectReferencePath(reference)),
  );
  return referenced.find(holdsFile) ?? config;
}

/**
 * Adapts the user's options for compiling in memory. Options that affect the meaning of the source are kept,
 * and output options are replaced.
 */
function forRunning(options: ts.CompilerOptions): ts.CompilerOptions {
  const { ES2015, ES2022 } = ts.ScriptTarget;
  const target = options.target ?? ES2022;
  return {
    ...options,
    // Above ES2022 the compiler may emit decorators unchanged, and Node cannot run them.
    target: target < ES2015 ? ES2015 : target > ES2022 ? ES2022 : target,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowJs: true,
    types: [],
    outDir: 'in-memory',
    outFile: undefined,
    noEmit: false,
    noEmitOnError: false,
    noEmitHelpers: false,
    importHelpers: false,
    emitBOM: false,
    emitDeclarationOnly: false,
    declaration: false,
    declarationMap: false,
    composite: false,
    incremental: false,
    sourceMap: false,
    inlineSourceMap: false,
    suppressOutputPathCheck: true,
  };
}

/** A project that has no copy of relata uses this command's, so that types such as `Int` can be resolved. */
function withRelata(file: string, options: ts.CompilerOptions): ts.CompilerOptions {
  if (ts.resolveModuleName('relata', file, options, ts.sys).resolvedModule) return options;
  return { ...options, paths: { ...options.paths, relata: [join(__dirname, '..', 'index.d.ts')] } };
}
