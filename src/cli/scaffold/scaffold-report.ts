import { join } from 'node:path';
import {
  attentionLines,
  firstFew,
  MODEL_FILE,
  omissionLines,
  resultLines,
  RULES_VERSION,
  type Scaffold,
} from '../../scaffold';
import { counted, listed } from '../../util/text';
import type { Finding } from '../../verify';
import { findingsText } from '../database/findings-text';
import type { Choices } from './manifest';
import type { Outcome } from './output-folder';

export interface ScaffoldRun {
  /** The folder of the classes. */
  readonly out: string;
  readonly choices: Choices;
  readonly result: Scaffold;
  readonly outcome: Outcome;
  /** `undefined` if the edited files build no model. */
  readonly findings: readonly Finding[] | undefined;
}

/** What needs attention, and then what was done. */
export function reportOf(run: ScaffoldRun, isVerbose: boolean): string {
  const { out, choices, result, outcome, findings = [] } = run;
  const errors = findings.filter(({ severity }) => severity === 'error');
  const modelFile = join(out, MODEL_FILE);
  const files = (text: string, names: readonly string[]): string[] =>
    names.length > 0 ? [`${text}: ${isVerbose ? listed(names) : firstFew(names)}.`] : [];
  const attention = [
    ...files('These edited files would now be written differently', outcome.outdated),
    ...attentionLines(result),
    ...files('These files are no longer used, and can be deleted', outcome.unused),
  ];
  const done = [
    outcome.written.length > 0
      ? `Wrote ${counted(outcome.written.length, 'file')} in ${out}.`
      : `No file in ${out} was changed.`,
    ...files('Removed the files of classes that are gone', outcome.removed),
    ...files(
      'Kept these files, because they were edited (--force overwrites them, and keeps only your names)',
      outcome.kept,
    ),
    ...resultLines(result),
    run.findings && errors.length === 0 && verifiedLine(modelFile, findings.length),
    !isVerbose && result.omissions.length > 0 && 'Add --verbose to list what was left out, and why.',
    choices.rulesVersion < RULES_VERSION &&
      'These classes follow the rules of an earlier relata. --upgrade applies the newest.',
  ];
  const blocks = [
    errors.length > 0 ? [`${modelFile} does not match the database:`, '', findingsText(errors)] : [],
    attention.length > 0 ? ['Needs attention:', ...attention.map((line) => `  ${line}`)] : [],
    done.filter(Boolean),
    isVerbose ? omissionLines(result) : [],
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n');
}

function verifiedLine(modelFile: string, warnings: number): string {
  const rest = warnings === 0 ? '' : ` relata verify lists ${counted(warnings, 'harmless difference')}.`;
  return `${modelFile} was verified against the database, with no errors.${rest}`;
}
