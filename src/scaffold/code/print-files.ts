import { byName } from '../../util/text';
import type { SharedEnum, TypePlan } from '../plan/plan';
import type { ModelCode } from './model-code';
import { callText, chainText, commentLines, importText, valueText } from './print-syntax';
import { enumFile, importedFrom } from './shared-enums';
import { ClassName, Snippet, type ClassCode, type MemberCode } from './syntax';

/** How the files' imports of each other end: `./film.js`, `./film.ts` or `./film`. */
export type ImportExtension = 'js' | 'ts' | 'none';

export const MODEL_FILE = 'model.ts';

/** The text of each file, by its name. */
export function printFiles(code: ModelCode, extension: ImportExtension): Map<string, string> {
  const files = new Map(code.classes.map((each) => [`${each.type.file}.ts`, classFile(each, extension)]));
  for (const shared of sharedEnumsOf(code.classes)) files.set(`${shared.file}.ts`, enumFile(shared));
  return files.set(MODEL_FILE, modelFile(code, extension));
}

function sharedEnumsOf(classes: readonly ClassCode[]): SharedEnum[] {
  const used = classes.flatMap(({ type }) => type.properties).flatMap(({ sharedEnum }) => sharedEnum ?? []);
  return [...new Set(used)].sort(byName);
}

function pathOf(file: string, extension: ImportExtension): string {
  return extension === 'none' ? `./${file}` : `./${file}.${extension}`;
}

function classImports(types: Iterable<TypePlan>, extension: ImportExtension): string[] {
  return [...new Set(types)]
    .sort(byName)
    .map(({ name, file }) => importText([name], pathOf(file, extension)));
}

function fileOf(...blocks: (readonly string[])[]): string {
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function classFile(code: ClassCode, extension: ImportExtension): string {
  const { type, decorators, members } = code;
  const used = new Set(
    [...decorators, ...members.flatMap((member) => member.decorators)].map(({ name }) => name),
  );
  const hasReference = type.navigations.some(({ isCollection }) => !isCollection);
  const targets = type.navigations.map(({ target }) => target).filter((target) => target !== type);
  return fileOf(
    [
      importText([...[...used].sort(), ...(hasReference ? ['type Ref'] : [])], 'relata'),
      ...classImports(targets, extension),
      ...sharedEnumsOf([code]).map((shared) =>
        importText(importedFrom(shared, code), pathOf(shared.file, extension)),
      ),
    ],
    [
      ...commentLines(type.table.comment, ''),
      ...decorators.map((decorator) => `@${callText(decorator, '', 1)}`),
      `export class ${type.name} {`,
      members.map(memberText).join('\n\n'),
      '}',
    ],
  );
}

function memberText({ name, decorators, declaration, comment }: MemberCode): string {
  const lines = decorators.map((decorator) => `  @${callText(decorator, '  ', 2)}`);
  return [...commentLines(comment, '  '), ...lines, `  ${name}${declaration};`].join('\n');
}

function modelFile(
  { classes, naming, columnTypes, hasNamesPerTable }: ModelCode,
  extension: ImportExtension,
): string {
  const sorted = classes.toSorted((a, b) => byName(a.type, b.type));
  const blocks = sorted
    .filter(({ configuration }) => configuration.length > 0)
    .map(({ configuration }) =>
      configuration.map((chain) => `  ${chainText('builder', chain, '  ')};`).join('\n'),
    );
  const options = {
    entities: sorted.map(({ type }) => new ClassName(type)),
    ...(naming.length > 0 && { naming: naming.length === 1 ? naming[0] : naming }),
    ...(hasNamesPerTable && { constraintNames: 'per-table' }),
    ...(columnTypes && { conventions: [new Snippet('columnTypes', undefined)] }),
    ...(blocks.length > 0 && { configure: new Snippet('configure', undefined) }),
  };
  const imported = [
    'buildModel',
    ...['pluralTables', 'snakeCase'].filter((name) => naming.some(({ code }) => code.includes(name))),
    ...(columnTypes ? ['type ConventionModel'] : []),
    ...(blocks.length > 0 ? ['type ModelBuilder'] : []),
  ];
  return fileOf(
    [
      importText(imported, 'relata'),
      ...classImports(
        sorted.map(({ type }) => type),
        extension,
      ),
    ],
    [`export const model = buildModel(${valueText(options, '', Infinity)});`],
    columnTypes ? [columnTypes.code] : [],
    blocks.length > 0 ? ['function configure(builder: ModelBuilder): void {', blocks.join('\n\n'), '}'] : [],
  );
}
