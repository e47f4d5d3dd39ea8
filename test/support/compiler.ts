import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './shared';

/** Compiles files under one of the project's configurations, and returns the errors in them. */
export function compilerProblems(files: string[], config: string, overrides: ts.CompilerOptions = {}) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(join(ROOT, config), overrides, host)!;
  const program = ts.createProgram(files, options);
  program.emit();
  return files
    .map((file) => program.getSourceFile(file)!)
    .flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ])
    .map(({ file, start, messageText }) => {
      const { line } = file!.getLineAndCharacterOfPosition(start!);
      return `${file!.fileName}:${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
}
