import { join } from 'node:path';
import {
  MODEL_FILE,
  RULES_VERSION,
  scaffold,
  ScaffoldError,
  type ClassNames,
  type ImportExtension,
  type WordForms,
} from '../../scaffold';
import { verifySchema, type Finding } from '../../verify';
import { withDatabase, type Connection } from '../database/connection';
import { hasErrors } from '../database/findings-text';
import { EXIT, print, printError, UsageError } from '../outcome';
import { projectDefaults } from '../project-defaults';
import { withModel } from '../with-model';
import type { Choices } from './manifest';
import { OutputFolder } from './output-folder';
import { reportOf } from './scaffold-report';

export interface ScaffoldCommandOptions {
  readonly url?: string;
  readonly out?: string;
  readonly schema?: readonly string[];
  readonly tables?: readonly string[];
  readonly joinClasses?: boolean;
  readonly plural?: readonly string[];
  readonly importExtension?: ImportExtension;
  readonly constraintNames?: boolean;
  readonly upgrade?: boolean;
  readonly force?: boolean;
  readonly verbose?: boolean;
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
  const choices = choicesOf(options, folder.manifest);
  const force = options.force ?? false;

  return withDatabase({ url: options.url, readOnly: true }, async (connection) => {
    const result = await scaffold({
      ...connection,
      schemas: options.schema || !connection.schema ? splitLists(options.schema) : [connection.schema],
      tables: options.tables,
      keepsJoinClasses: options.joinClasses,
      plurals,
      importExtension: choices.importExtension,
      rulesVersion: choices.rulesVersion,
      keepsConstraintNames: choices.constraintNames,
      knownNames: folder.manifest?.classes,
      findRenames: folder.editedFiles().size > 0 ? (names) => renamesIn(folder, names, !force) : undefined,
    }).catch((error: unknown) => {
      throw error instanceof ScaffoldError ? new UsageError(error.message) : error;
    });
    const outcome = folder.write(result, choices, force);
    const modelFile = join(out, MODEL_FILE);
    const findings =
      outcome.kept.length === 0 ? result.findings : await verifyEditedModel(modelFile, connection);
    print(reportOf({ out, choices, result, outcome, findings }, options.verbose ?? false));
    return findings && !hasErrors(findings) ? EXIT.success : EXIT.problems;
  });
}

function choicesOf(options: ScaffoldCommandOptions, last: Choices | undefined): Choices {
  return {
    importExtension: options.importExtension ?? last?.importExtension ?? 'js',
    rulesVersion: last && !options.upgrade ? last.rulesVersion : RULES_VERSION,
    constraintNames: options.constraintNames ?? last?.constraintNames ?? false,
  };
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

/** Some files are the user's, so the model that they really build is verified. If they build none, it says why. */
async function verifyEditedModel(
  modelFile: string,
  { db, dialect }: Connection,
): Promise<Finding[] | undefined> {
  let findings: Finding[] | undefined;
  try {
    await withModel(modelFile, { export: 'model' }, async (model) => {
      findings = await verifySchema({ model, db, dialect });
    });
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    printError(`The edited files could not be verified. ${error.message}`);
  }
  return findings;
}
