import { styleText } from 'node:util';
import type { Diagnostic } from '../model';
import { counted } from '../util/text';
import type { Finding } from './check/findings';
import type { UserModule } from './load-module';

const COLOURS = { error: 'red', warning: 'yellow', hint: 'blue' } as const;

/** Gives each diagnostic a severity, and the file and line of its class or member. */
export function located(
  module: UserModule,
  severity: Finding['severity'],
  diagnostics: readonly Diagnostic[],
): Finding[] {
  return diagnostics.map((diagnostic) => {
    const { entity, member } = diagnostic;
    return { severity, ...diagnostic, ...(entity === undefined ? undefined : module.locate(entity, member)) };
  });
}

/** Formats the findings. Colour is used only if the stream is a terminal that supports it. */
export function reportText(findings: readonly Finding[], stream: NodeJS.WriteStream): string {
  const hasColour = stream.isTTY && stream.hasColors() && typeof styleText === 'function';
  const paint = (colour: Parameters<typeof styleText>[0], text: string): string =>
    hasColour ? styleText(colour, text) : text;
  const blocks = findings.map(({ severity, code, message, file, line, column }) => {
    const place = file === undefined ? '' : `${paint('cyan', `${file}:${line}:${column}`)} `;
    return `${place}${paint(COLOURS[severity], severity)} ${code}\n  ${message.replaceAll('\n', '\n  ')}`;
  });

  const countOf = (severity: Finding['severity']): number =>
    findings.filter((finding) => finding.severity === severity).length;
  const [errors, warnings, hints] = [countOf('error'), countOf('warning'), countOf('hint')];
  const problems =
    errors + warnings === 0
      ? paint('green', 'No problems.')
      : `${counted(errors, 'error')}, ${counted(warnings, 'warning')}.`;
  return [...blocks, hints === 0 ? problems : `${problems} ${counted(hints, 'hint')}.`].join('\n\n');
}
