import { pluralTables, snakeCase, type Naming } from '../../index';
import { upperFirst } from '../../util/text';
import { Snippet } from '../code/syntax';
import type { ModelPlan } from '../plan/plan';

/** One way to turn a name in the model into a name in the database. */
interface Style {
  readonly apply: (name: string) => string;
  /** The same function as code. It is absent for the style that changes nothing. */
  readonly code?: string;
}

const snake = snakeCase.column!;

const UNCHANGED: Style = { apply: (name) => name };
const SNAKE: Style = { apply: snake, code: 'snakeCase.column' };
const UPPER_SNAKE: Style = {
  apply: (name) => snake(name).toUpperCase(),
  code: '(name) => snakeCase.column!(name).toUpperCase()',
};
const LOWER: Style = { apply: (name) => name.toLowerCase(), code: '(name) => name.toLowerCase()' };
const CAMEL: Style = {
  apply: (name) => name.charAt(0).toLowerCase() + name.slice(1),
  code: '(name) => name.charAt(0).toLowerCase() + name.slice(1)',
};
const PASCAL: Style = { apply: upperFirst, code: '(name) => name.charAt(0).toUpperCase() + name.slice(1)' };
const PASCAL_WITH_ID: Style = {
  apply: (name) => upperFirst(name).replace(/Id$/, 'ID'),
  code: "(name) => (name.charAt(0).toUpperCase() + name.slice(1)).replace(/Id$/, 'ID')",
};

/** What PostgreSQL calls a primary key that was given no name. */
const PKEY = new Snippet("{ constraint: (name) => name.replace(/^pk_(.*)/i, '$1_pkey') }", {
  constraint: (name: string) => name.replace(/^pk_(.*)/i, '$1_pkey'),
});

export interface ChosenNaming {
  /** The items of `buildModel`'s `naming`. */
  readonly steps: readonly Snippet<Naming>[];
  readonly table: (name: string) => string;
  readonly column: (name: string) => string;
}

/** Picks the naming that explains most of the database's names. Of equally good ones, the simplest wins. */
export function chooseNaming({ types }: ModelPlan): ChosenNaming {
  const tables = types.filter(({ table }) => table.kind === 'table');
  const tableScore = (apply: Style['apply']): number =>
    tables.filter(({ name, table }) => apply(name) === table.name).length;
  const properties = types.flatMap((type) => type.properties);

  const tableChoices = [UNCHANGED, SNAKE, LOWER, CAMEL, UPPER_SNAKE].flatMap((style) => [
    { style, isPlural: false, apply: style.apply },
    { style, isPlural: true, apply: (name: string) => style.apply(pluralTables.table!(name)) },
  ]);
  const table = best(tableChoices, ({ apply }) => tableScore(apply));
  const columnStyles = [
    ...(table.style === SNAKE ? [SNAKE] : []),
    UNCHANGED,
    SNAKE,
    PASCAL,
    PASCAL_WITH_ID,
    UPPER_SNAKE,
  ];
  const column = best(
    columnStyles,
    ({ apply }) => properties.filter(({ name, column }) => apply(name) === column.name).length,
  );

  const steps: Snippet<Naming>[] = table.isPlural ? [new Snippet('pluralTables', pluralTables)] : [];
  if (table.style === SNAKE && column === SNAKE) steps.push(new Snippet('snakeCase', snakeCase));
  else steps.push(...stepOf('table', table.style), ...stepOf('column', column));
  const withPkey = tables.filter(({ primaryKey, table: { name } }) => primaryKey?.name === `${name}_pkey`);
  if (withPkey.length * 2 > tables.filter(({ primaryKey }) => primaryKey).length) steps.push(PKEY);
  return { steps, table: table.apply, column: column.apply };
}

function stepOf(kind: 'table' | 'column', { apply, code }: Style): Snippet<Naming>[] {
  if (code === undefined) return [];
  // With exactOptionalPropertyTypes, a member of Naming cannot be given a value that may be undefined.
  const text = code.replace(/snakeCase\.column!?/, `snakeCase.${kind}!`);
  return [new Snippet(`{ ${kind}: ${text} }`, { [kind]: apply })];
}

function best<T>(choices: readonly T[], scoreOf: (choice: T) => number): T {
  const scores = choices.map(scoreOf);
  return choices[scores.indexOf(Math.max(...scores))]!;
}
