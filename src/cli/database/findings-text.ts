import { counted } from '../../util/text';
import type { Finding } from '../../verify';

export function hasErrors(findings: readonly Finding[]): boolean {
  return findings.some(({ severity }) => severity === 'error');
}

/** Each finding, and then how many there are. */
export function findingsText(findings: readonly Finding[]): string {
  if (findings.length === 0) return 'The database matches the model.';
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const blocks = findings.map(
    ({ severity, code, message }) => `${severity} ${code}\n  ${message.replaceAll('\n', '\n  ')}`,
  );
  return [...blocks, `${counted(errors, 'error')}, ${counted(findings.length - errors, 'warning')}.`].join(
    '\n\n',
  );
}
