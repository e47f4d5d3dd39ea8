import type { Assignment } from '../../alter';
import { storedPropertyOf } from '../../model';
import type { Dialect, MappedColumn } from '../../relational';
import { renamedValues } from '../plan/value-maps';
import type { ChangeContext } from './change-context';

/** Replaces the values that `map` answers name. */
export function mapValues({ valueMaps, columns, transfers, alter: { dialect } }: ChangeContext): void {
  for (const [property, map] of valueMaps) {
    const column = columns.get(storedPropertyOf(property))!;
    const pairs = [...map].map(([before, after]) => ({
      before: dialect.literal(property.type, before),
      after: dialect.literal(property.type, after),
    }));
    column.remap = replacing(column.to, pairs, dialect);
    const transfer = transfers.find(({ to }) => to === column.to);
    if (transfer) transfer.replaced = pairs.map(({ before }) => before);
    if (renamedValues(column.origin, map).length < map.size) {
      column.remap = { ...column.remap, undo: undefined };
    }
  }
}

/** An assignment that replaces some values, which are given as literals. It can be undone if no two become one. */
export function replacing(
  { name, type }: MappedColumn,
  pairs: readonly { readonly before: string; readonly after: string }[],
  { quote, exactText }: Dialect,
): Assignment {
  const value = type === 'string' && exactText ? exactText(quote(name)) : quote(name);
  const assignmentOf = (list: typeof pairs): Assignment => ({
    when: `${value} IN (${list.map(({ before }) => before).join(', ')})`,
    value: `CASE ${value} ${list.map(({ before, after }) => `WHEN ${before} THEN ${after}`).join(' ')} ELSE ${quote(name)} END`,
  });
  const reversed = pairs.map(({ before, after }) => ({ before: after, after: before }));
  return { ...assignmentOf(pairs), undo: assignmentOf(reversed) };
}
