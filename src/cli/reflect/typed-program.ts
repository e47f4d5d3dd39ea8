import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import ts from 'typescript';
import type { CompilerSettings } from '../compiler-settings';
import type { SourceFiles } from '../source-files';

/** A program for reading the types of members. It has the user's settings, but always checks for null. */
export function typedProgram(
  sources: SourceFiles,
  files: readonly string[],
  settings: CompilerSettings,
): ts.Program {
  const options: ts.CompilerOptions = {
    ...settings.options,
    // Without this, the checker drops `| null` and `| undefined` from every type.
    strictNullChecks: true,
    noEmit: true,
    // `Buffer` comes from @types/node, which TypeScript 5 includes by default and TypeScript 6 does not.
    types: settings.userOptions.types ?? ['node'],
  };
  // A project with no copy of relata uses this command's, for aliases such as `Int`.
  if (!ts.resolveModuleName('relata', files[0]!, options, ts.sys).resolvedModule) {
    options.paths = { ...options.paths, relata: [join(__dirname, '..', '..', 'index.d.ts')] };
  }
  return sources.createProgram([...files, ...settings.declarationFiles], options);
}

/** The warning for a project whose own compiler does not check for null. */
export function nullChecksWarning({ configFile, userOptions }: CompilerSettings): string | undefined {
  if (configFile === undefined) return undefined;
  if (userOptions.strictNullChecks ?? userOptions.strict ?? isStrictByDefault(configFile)) return undefined;
  return (
    `warning: strictNullChecks is off in ${relative('.', configFile)}. relata reads the types as if it were on, so a ` +
    'member with no ? and no | null is required, although your compiler lets it be null. Set "strictNullChecks": true.'
  );
}

/** `strict` is on by default from TypeScript 6. The project may have an older version than this command. */
function isStrictByDefault(configFile: string): boolean {
  try {
    const { version } = createRequire(configFile)('typescript/package.json') as { version: string };
    return Number.parseInt(version, 10) >= 6;
  } catch {
    return true;
  }
}
