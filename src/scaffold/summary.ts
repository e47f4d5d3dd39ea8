import { tableText, type TableName } from '../relational';
import { groupBy } from '../util/collections';
import { compareText, counted, listed } from '../util/text';
import type { WordForms } from './names/inflector';
import type { OmissionTopic } from './plan/context';
import type { Scaffold } from './scaffold';

const MOST_NAMES = 4;

/** What the user may have to act on, by topic. The names of the tables follow each text. */
const ATTENTION: Partial<Record<OmissionTopic, string>> = {
  member: 'The edited classes of these tables lack new members',
  table: 'These tables or views cannot be mapped',
  column: 'These tables have a column that cannot be mapped',
  'foreign key': 'These tables have a foreign key that gets no navigation',
  'column type': 'These tables have a column whose values do not fit its type',
};

/** What the model works without, by topic: the word for one, and for several. */
const COUNTED: Partial<Record<OmissionTopic, WordForms>> = {
  'history table': ['table of a migration tool', 'tables of migration tools'],
  'internal table': ['partition or internal table', 'partitions or internal tables'],
  trigger: ['trigger', 'triggers'],
  index: ['index', 'indexes'],
  setting: ['setting', 'settings'],
};

/** One line for each kind of thing that the user should look at. */
export function attentionLines({ plan, omissions }: Scaffold): string[] {
  const keyless = plan.types.filter(({ table, primaryKey }) => table.kind === 'table' && !primaryKey);
  const lineOf = (text: string, items: readonly { table: TableName }[]): string[] =>
    items.length > 0
      ? [`${text}: ${firstFew([...new Set(items.map(({ table }) => tableText(table)))])}.`]
      : [];
  return [
    ...Object.entries(ATTENTION).flatMap(([topic, text]) =>
      lineOf(
        text,
        omissions.filter((each) => each.topic === topic),
      ),
    ),
    ...lineOf('These tables have no key, so they can be queried but not saved', keyless),
  ];
}

/** What was mapped, and how much was left out. */
export function resultLines({ plan: { types, relationships, manyToManys }, omissions }: Scaffold): string[] {
  const views = types.filter(({ table }) => table.kind === 'view');
  const classes = types.filter(({ hasClass }) => hasClass).length;
  const counts = Object.entries(COUNTED).flatMap(([topic, [one, several]]) => {
    const { length } = omissions.filter((each) => each.topic === topic);
    return length > 0 ? `${length} ${length === 1 ? one : several}` : [];
  });
  return [
    `Mapped ${counted(types.length - views.length, 'table')} and ${counted(views.length, 'view')} to ${classes} ${classes === 1 ? 'class' : 'classes'}, ` +
      `with ${counted(relationships.length, 'foreign key')} and ${manyToManys.length} many-to-many.`,
    ...(counts.length > 0 ? [`The model works without ${listed(counts)}, which it leaves out.`] : []),
  ];
}

/** Everything that was left out, table by table, with the reason. */
export function omissionLines({ omissions }: Scaffold): string[] {
  if (omissions.length === 0) return [];
  const byTable = [...groupBy(omissions, ({ table }) => tableText(table))].sort(([a], [b]) =>
    compareText(a, b),
  );
  const lines = byTable.flatMap(([table, own]) => [
    `  ${table}`,
    ...new Set(own.map(({ what, why }) => `    ${what}: ${why}`)),
  ]);
  return ['Left out of the model (the database keeps all of it):', ...lines.map(withoutControls)];
}

/** `a, b, c, d and 12 more`. */
export function firstFew(names: readonly string[]): string {
  const others = names.length - MOST_NAMES;
  return withoutControls(listed(others > 1 ? [...names.slice(0, MOST_NAMES), `${others} more`] : names));
}

/** A name in the database must not move the cursor or change the colours of a terminal. */
function withoutControls(line: string): string {
  return line.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
