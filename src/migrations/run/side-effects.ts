import {
  isKept,
  needsUpdates,
  type ColumnChange,
  type KeptTable,
  type LiveSchema,
  type Routine,
  type SchemaChange,
  type TableChange,
} from '../../alter';
import { phrases } from '../../introspection';
import { tableId, tableText, type MappedColumn } from '../../relational';
import { hasWord, listed, namesOf, upperFirst } from '../../util/text';
import type { MoveContext } from './move-context';

/** Tells the user of what a change sets off or breaks, where relata can neither prevent nor repair that. */
export async function warnOfSideEffects(
  { connection, runner, warn }: MoveContext,
  change: SchemaChange,
  live: LiveSchema,
): Promise<void> {
  for (const table of change.tables.filter(isKept)) {
    const events = eventsIn(table);
    const fired = live
      .objectsOf(table.from, 'trigger')
      .filter(
        ({ traits }) => traits.state !== 'DISABLE' && events.some((event) => traits.events?.includes(event)),
      );
    if (fired.length === 0) continue;
    warn(
      `Changing the rows of ${tableText(table.to)} fires the trigger${fired.length > 1 ? 's' : ''} ${listed(namesOf(fired))}.`,
    );
  }
  const lost = change.tables.flatMap(lostNamesOf);
  if (lost.length === 0) return;
  for (const routine of (await runner.readRoutines?.(connection)) ?? []) {
    const named = lost
      .filter((name) => isNamedBy(routine, name))
      .map(({ table, column }) => (column ? `${table}.${column}` : table));
    if (named.length === 0) continue;
    warn(
      `${upperFirst(routine.title)} names ${listed(named)}, which this migration renames or drops. relata cannot rewrite its body, so replace it in a step of your own.`,
    );
  }
}

function eventsIn({ columns, deletedRows, unlinkedRows, newSeeds }: KeptTable): string[] {
  const isUpdated = (column: ColumnChange): boolean =>
    column.copy !== undefined || column.isNumbered === true || needsUpdates(column);
  return phrases(
    (unlinkedRows.length > 0 || columns.some(isUpdated)) && 'update',
    deletedRows && 'delete',
    newSeeds.length > 0 && 'insert',
  );
}

interface LostName {
  readonly table: string;
  readonly column?: string;
}

function lostNamesOf({ from, to, columns }: TableChange): LostName[] {
  if (!from) return [];
  if (!to) return [{ table: from.name }];
  const isLost = ({ name }: MappedColumn): boolean => {
    const namesake = columns.find((column) => column.to.name === name);
    return (
      !namesake ||
      (namesake.from !== undefined && namesake.from.name !== name) ||
      columns.some((column) => column.from?.name === name && column !== namesake)
    );
  };
  return [
    ...(tableId(from) === tableId(to) ? [] : [{ table: from.name }]),
    ...from.columns.filter(isLost).map(({ name }) => ({ table: from.name, column: name })),
  ];
}

/** A body may build SQL in strings, so any use of the word counts. A trigger's function need not name its table. */
function isNamedBy({ body, triggeredBy }: Routine, { table, column }: LostName): boolean {
  if (column === undefined) return hasWord(body, table);
  return hasWord(body, column) && (hasWord(body, table) || triggeredBy.includes(table));
}
