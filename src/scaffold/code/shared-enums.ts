import { lowerFirst } from '../../util/text';
import { isPlainObject } from '../../util/type-guards';
import type { SharedEnum } from '../plan/plan';
import { valueText } from './print-syntax';
import { Snippet, type ClassCode } from './syntax';

/** The constants that the file of a shared enum exports. */
export function constantsOf({ name, values, columnType }: SharedEnum): {
  values: Snippet;
  columnType?: Snippet;
} {
  return {
    values: new Snippet(`${lowerFirst(name)}Values`, values),
    columnType:
      columnType === undefined ? undefined : new Snippet(`${lowerFirst(name)}ColumnType`, columnType),
  };
}

export function enumFile(shared: SharedEnum): string {
  const { values, columnType } = constantsOf(shared);
  const declarationOf = ({ code, value }: Snippet, suffix = ''): string => {
    const start = `export const ${code} = `;
    return `${start}${valueText(value, '', start.length + suffix.length)}${suffix};`;
  };
  const blocks = [
    declarationOf(values, ' as const'),
    `export type ${shared.name} = (typeof ${values.code})[number];`,
    ...(columnType ? [declarationOf(columnType)] : []),
  ];
  return `${blocks.join('\n\n')}\n`;
}

/** What a class imports from the file of a shared enum. */
export function importedFrom(shared: SharedEnum, { members }: ClassCode): string[] {
  const options = members
    .flatMap(({ decorators }) => decorators)
    .flatMap(({ args }) => args.filter(isPlainObject));
  const used = new Set(options.flatMap(Object.values).map((value) => value instanceof Snippet && value.code));
  const constants = Object.values(constantsOf(shared)).flatMap((constant) => constant?.code ?? []);
  return [...constants.filter((name) => used.has(name)), `type ${shared.name}`];
}
