import { tableId, type TableName } from '../relational';
import { firstFreeName } from '../util/text';
import type { SchemaChange, TableChange } from './schema-change';

export interface Rename<Subject = unknown> {
  readonly subject: Subject;
  readonly from: TableName;
  readonly to: TableName;
}

/**
 * Orders renames so that each new name is free when it is taken. Two things that swap their names go through a
 * temporary one. So does a change of case, since some databases ignore case.
 */
export function inSafeOrder<Subject>(renames: readonly Rename<Subject>[]): Rename<Subject>[] {
  const idOf = (name: TableName): string => tableId(name).toLowerCase();
  let pending = renames.filter(({ from, to }) => tableId(from) !== tableId(to));
  const ordered: Rename<Subject>[] = [];
  while (pending.length > 0) {
    const taken = new Set(pending.map(({ from }) => idOf(from)));
    const ready = pending.filter(({ to }) => !taken.has(idOf(to)));
    ordered.push(...ready);
    pending = pending.filter(({ to }) => taken.has(idOf(to)));
    if (ready.length > 0) continue;
    const stuck = pending[0]!;
    const { schema } = stuck.from;
    const aside = {
      schema,
      name: firstFreeName('relata_renamed', (name) => taken.has(idOf({ schema, name }))),
    };
    ordered.push({ ...stuck, to: aside });
    pending[0] = { ...stuck, from: aside };
  }
  return ordered;
}

export function tableRenames({ tables }: SchemaChange): Rename[] {
  return inSafeOrder(
    tables.flatMap(({ from, name }) =>
      from ? { subject: undefined, from: { schema: from.schema, name: from.name }, to: name } : [],
    ),
  );
}

/** `gone` are the old names of the columns that have been dropped already. */
export function columnRenames(
  { columns, droppedColumns }: TableChange,
  gone: readonly string[] = [],
): [from: string, to: string][] {
  const pairs = [
    ...columns.flatMap(({ from, to }) => (from ? [[from.name, to.name] as const] : [])),
    ...droppedColumns.map(({ field, name }) => [field.name, name] as const),
  ];
  const renames = pairs
    .filter(([from]) => !gone.includes(from))
    .map(([from, to]) => ({
      subject: undefined,
      from: { schema: undefined, name: from },
      to: { schema: undefined, name: to },
    }));
  return inSafeOrder(renames).map(({ from, to }) => [from.name, to.name]);
}
