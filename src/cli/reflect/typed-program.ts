import { createRequire } from 'node:module';
import { relative } from 'node:path';
import type ts from 'typescript';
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
  return sources.createProgram([...files, ...settings.declarationFiles], options);
}

/** The warning for a project whose own compiler does not check for null. */
export function nullChecksWarning(settings: CompilerSettings): string | undefined {
  if (checksForNull(settings)) return undefined;
  return (
    `warning: strictNullChecks is off in ${relative('.', settings.configFile!)}. relata reads the types as if it were on, so a ` +
    'member with no ? and no | null is required, although your compiler lets it be null. Set "strictNullChecks": true.'
  );
}

export function checksForNull({ configFile, userOptions }: CompilerSettings): boolean {
  return (
    configFile === undefined ||
    (userOptions.strictNullChecks ?? userOptions.strict ?? isStrictByDefault(configFile))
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
