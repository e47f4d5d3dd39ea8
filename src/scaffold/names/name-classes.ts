import { tableText } from '../../relational';
import { isIdentifier } from '../../util/code-text';
import type { TypePlan } from '../plan/plan';
import type { Inflector } from './inflector';
import type { ClassNames } from './known-names';
import { identifierOf, NameScope, pascalCase, wordsOf } from './words';

/** The names that a class file imports from relata, and the globals that it or its compiled form uses. */
export const RESERVED_CLASSES = new Set(
  `Entity ForeignKey Index InverseProperty Key Navigation OnDelete Property Ref Required ConventionModel ModelBuilder
  Array BigInt Boolean Date Function Infinity NaN Number Object Promise Reflect String Symbol TypeError Uint8Array`.split(
    /\s+/,
  ),
);

/** `model.ts` is taken, and Windows cannot have files with the other names. */
const RESERVED_FILES = new Set([
  'model',
  'con',
  'prn',
  'aux',
  'nul',
  ...[...'123456789'].flatMap((digit) => [`com${digit}`, `lpt${digit}`]),
]);

/** In characters. A file's name may have 255 bytes, and a character takes up to three. */
const LONGEST_FILE_NAME = 70;

/** Names each class after its table, in the singular, and each file after its class. Known names are kept. */
export function nameClasses(
  types: readonly TypePlan[],
  known: ReadonlyMap<string, ClassNames>,
  inflector: Inflector,
): void {
  const classes = new NameScope(RESERVED_CLASSES);
  const files = new NameScope(RESERVED_FILES);
  for (const type of types) {
    const { name = '', file = '' } = known.get(tableText(type.table)) ?? {};
    type.name = isIdentifier(name) && classes.isFree(name) ? classes.take([name]) : '';
    type.file = /^[^\0/\\]+$/.test(file) && files.isFree(file) ? files.take([file]) : '';
  }
  for (const type of types.toSorted((a, b) => rankOf(a, inflector) - rankOf(b, inflector))) {
    type.name ||= classes.take(candidatesFor(type, inflector));
    if (!type.hasClass) continue;
    const file = fileNameOf(type.name);
    type.file ||= files.take([file, `${file}-entity`]);
  }
}

export function fileNameOf(name: string): string {
  return wordsOf(name).join('-').slice(0, LONGEST_FILE_NAME) || 'table';
}

/** When two tables want one name, a table wins over a view, the default schema over others, and `user` over `users`. */
function rankOf({ table }: TypePlan, inflector: Inflector): number {
  const words = wordsOf(table.name);
  const isPlural = inflector.singular(words).at(-1) !== words.at(-1);
  return Number(table.kind === 'view') * 4 + Number(table.schema !== undefined) * 2 + Number(isPlural);
}

function candidatesFor({ table }: TypePlan, inflector: Inflector): string[] {
  const words = wordsOf(table.name);
  const singular = pascalCase(inflector.singular(words));
  // A name such as HTMLPage is already a good one.
  const isAsWritten =
    /^[A-Z][A-Za-z\d]*[a-z\d]$/.test(table.name) &&
    /[a-z]/.test(table.name) &&
    singular === pascalCase(words);
  const name = identifierOf(isAsWritten ? table.name : singular, 'Table');
  if (RESERVED_CLASSES.has(name)) return [`${name}Record`];
  const withSchema = identifierOf(pascalCase(wordsOf(table.schema ?? '')) + name, 'Schema');
  return [name, withSchema, identifierOf(pascalCase(words), 'Table'), withSchema + pascalCase([table.kind])];
}
