import { tableText } from '../relational';
import { groupBy } from '../util/collections';
import { compareText, counted, listed } from '../util/text';
import type { Omission } from './plan/context';
import type { Scaffold } from './scaffold';

/** What was mapped, and then everything that was left out, with the reason. */
export function summaryOf({ plan, omissions, findings }: Scaffold): string {
  const { types, relationships, manyToManys } = plan;
  const views = types.filter(({ table }) => table.kind === 'view');
  const keyless = types.filter(({ table, primaryKey }) => table.kind === 'table' && !primaryKey);
  const classes = types.filter(({ hasClass }) => hasClass).length;
  const lines = [
    `Mapped ${counted(types.length - views.length, 'table')} and ${counted(views.length, 'view')} to ${classes} ${classes === 1 ? 'class' : 'classes'}, ` +
      `with ${counted(relationships.length, 'foreign key')} and ${manyToManys.length} many-to-many.`,
  ];
  if (keyless.length > 0) {
    lines.push(
      `These tables have no key, so they can be queried but not saved: ${listed(keyless.map(({ table }) => tableText(table)))}.`,
    );
  }
  const unindexed = findings.filter(({ code }) => code === 'missing-index').length;
  if (unindexed > 0) {
    lines.push(
      `The model has an index for ${counted(unindexed, 'foreign key')} that the database does not index.`,
    );
  }
  return [...lines, '', ...omissionLines(omissions)].map(withoutControls).join('\n');
}

function omissionLines(omissions: readonly Omission[]): string[] {
  if (omissions.length === 0) return ['Nothing was left out.'];
  const byTable = [...groupBy(omissions, ({ table }) => tableText(table))].sort(([a], [b]) =>
    compareText(a, b),
  );
  return [
    'Left out of the model (the database keeps all of it):',
    ...byTable.flatMap(([table, own]) => [
      `  ${table}`,
      ...new Set(own.map(({ what, why }) => `    ${what}: ${why}`)),
    ]),
  ];
}

/** A name in the database must not move the cursor or change the colours of a terminal. */
function withoutControls(line: string): string {
  return line.replace(
    /\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}
