import { join } from 'node:path';
import {
  MODEL_FILE,
  scaffold,
  ScaffoldError,
  summaryOf,
  type ClassNames,
  type ImportExtension,
  type WordForms,
} from '../../scaffold';
import { counted, listed } from '../../util/text';
import { verifySchema, type Finding } from '../../verify';
import { withDatabase, type Connection } from '../database/connection';
import { findingsText, hasErrors } from '../database/findings-text';
import { EXIT, print, printError, UsageError } from '../outcome';
import { projectDefaults } from '../project-defaults';
import { withModel } from '../with-model';
import { OutputFolder, type Outcome } from './output-folder';

export interface ScaffoldCommandOptions {
  readonly url?: string;
  readonly out?: string;
  readonly schema?: readonly string[];
  readonly tables?: readonly string[];
  readonly joinClasses?: boolean;
  readonly plural?: readonly string[];
  readonly importExtension?: ImportExtension;
  readonly force?: boolean;
}

export async function scaffoldCommand(options: ScaffoldCommandOptions): Promise<number> {
  const out = options.out ?? projectDefaults().scaffold;
  if (!out) {
    throw new UsageError(
      'Name the folder for the classes with --out, or as relata.scaffold in package.json.',
    );
  }
  const plurals = splitLists(options.plural).map(parseWordForms);
  const folder = new OutputFolder(out);
  const importExtension = options.importExtension ?? folder.manifest?.importExtension ?? 'js';
  const force = options.force ?? false;

  return withDatabase({ url: options.url, readOnly: true }, async (connection) => {
    const result = await scaffold({
      ...connection,
      schemas: splitLists(options.schema),
      tables: options.tables,
      keepsJoinClasses: options.joinClasses,
      plurals,
      importExtension,
      knownNames: folder.manifest?.classes,
      findRenames: folder.editedFiles().size > 0 ? (names) => renamesIn(folder, names, !force) : undefined,
    }).catch((error: unknown) => {
      throw error instanceof ScaffoldError ? new UsageError(error.message) : error;
    });
    const outcome = folder.write(result, importExtension, force);
    print(`${outcomeLines(out, outcome).join('\n')}\n${summaryOf(result)}\n`);
    const modelFile = join(out, MODEL_FILE);
    return outcome.kept.length === 0
      ? reportProof(modelFile, result.findings)
      : proveEditedModel(modelFile, connection);
  });
}

function splitLists(lists: readonly string[] = []): string[] {
  return lists
    .flatMap((list) => list.split(','))
    .map((item) => item.trim())
    .filter(Boolean);
}

function parseWordForms(text: string): WordForms {
  const [, singular, plural] = /^(\p{L}+)=(\p{L}+)$/u.exec(text) ?? [];
  if (singular && plural) return [singular, plural];
  throw new UsageError(`--plural takes two words, as in person=persons, but was given ${text}.`);
}

/** The compiler is imported only here, because it is slow to load. */
async function renamesIn(
  folder: OutputFolder,
  names: readonly ClassNames[],
  keepsEditedFiles: boolean,
): Promise<ClassNames[]> {
  const { findRenames } = await import('./find-renames.js');
  return findRenames(names, folder, keepsEditedFiles);
}

function outcomeLines(out: string, { written, kept, outdated, removed, unused }: Outcome): string[] {
  const lineOf = (names: readonly string[], text: string): string[] =>
    names.length > 0 ? [`${text}: ${listed(names)}.`] : [];
  return [
    written.length > 0
      ? `Wrote ${counted(written.length, 'file')} in ${out}.`
      : `No file in ${out} was changed.`,
    ...lineOf(removed, 'Removed the files of classes that are gone'),
    ...lineOf(unused, 'These files are no longer used, and can be deleted'),
    ...lineOf(
      kept,
      'Kept these files, because they were edited (--force overwrites them, and keeps only your names)',
    ),
    ...lineOf(outdated, 'Of those, these would now be written differently'),
  ];
}

function reportProof(modelFile: string, findings: readonly Finding[]): number {
  if (hasErrors(findings)) {
    print(`${modelFile} does not match the database:\n\n${findingsText(findings)}`);
    return EXIT.problems;
  }
  const warnings =
    findings.length === 0 ? '' : ` relata verify lists ${counted(findings.length, 'harmless difference')}.`;
  print(`${modelFile} was verified against the database, with no errors.${warnings}`);
  return EXIT.success;
}

/** Some files are the user's, so the model that they really build is loaded and verified. */
async function proveEditedModel(modelFile: string, { db, dialect }: Connection): Promise<number> {
  try {
    return await withModel(modelFile, { export: 'model' }, async (model) =>
      reportProof(modelFile, await verifySchema({ model, db, dialect })),
    );
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    printError(`The edited files could not be verified. ${error.message}`);
    return EXIT.problems;
  }
}
