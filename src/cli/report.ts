import { styleText } from 'node:util';
import type { Diagnostic } from '../common/diagnostic';
import { counted } from '../common/text';
import type { UserModule } from './load-module';
import type { Location } from './locate';

export interface LocatedDiagnostic extends Diagnostic, Partial<Location> {
  readonly severity: 'error' | 'warning';
}

export function locateAll(
  module: UserModule,
  errors: readonly Diagnostic[],
  warnings: readonly Diagnostic[],
): LocatedDiagnostic[] {
  const locate = (severity: LocatedDiagnostic['severity'], diagnostic: Diagnostic): LocatedDiagnostic => {
    const { entity, member } = diagnostic;
    return { severity, ...diagnostic, ...(entity === undefined ? undefined : module.locate(entity, member)) };
  };
  return [
    ...errors.map((error) => locate('error', error)),
    ...warnings.map((warning) => locate('warning', warning)),
  ];
}

/** Formats the diagnostics. Colour is used only if the stream is a terminal that supports it. */
export function reportText(diagnostics: readonly LocatedDiagnostic[], stream: NodeJS.WriteStream): string {
  const hasColour = stream.isTTY && stream.hasColors() && typeof styleText === 'function';
  const paint = (colour: 'red' | 'yellow' | 'green' | 'cyan', text: string): string =>
    hasColour ? styleText(colour, text) : text;
  if (diagnostics.length === 0) return paint('green', 'No problems.');

  const blocks = diagnostics.map(({ severity, code, message, file, line, column }) => {
    const place = file === undefined ? '' : `${paint('cyan', `${file}:${line}:${column}`)} `;
    return `${place}${paint(severity === 'error' ? 'red' : 'yellow', severity)} ${code}\n  ${message.replaceAll('\n', '\n  ')}`;
  });
  const errorCount = diagnostics.filter(({ severity }) => severity === 'error').length;
  const summary = `${counted(errorCount, 'error')}, ${counted(diagnostics.length - errorCount, 'warning')}.`;
  return [...blocks, summary].join('\n\n');
}
