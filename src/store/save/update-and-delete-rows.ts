import type { DbValue } from '../../model/db-value';
import type { Query, QueryResult } from '../../sql/statements/query-dialect';
import type { Write } from '../../tracking';
import { cellOf } from './batches';
import type { StoreContext } from '../store-context';
import { RowMatch } from './row-match';
import { Statement } from '../statement';

export function updateRows(
  mapping: StoreContext,
  query: Query,
  writes: readonly Write[],
): Promise<QueryResult> {
  const first = writes[0]!;
  const set = mapping.columnsOf(first.slots);
  const statement = new Statement(mapping.queries);
  const bindValues = (write: Write): string[] =>
    first.slots.map((slot, position) => statement.bind(set[position]!, cellOf(write, slot) as DbValue));

  const hasSameValues = (write: Write): boolean =>
    first.slots.every((slot) => cellOf(write, slot) === cellOf(first, slot));
  if (writes.every(hasSameValues)) {
    const match = new RowMatch(mapping, writes, '');
    const assignments = bindValues(first).map((value, position) => `${set[position]!.sql} = ${value}`);
    const sql = `UPDATE ${match.table.sql} SET ${assignments.join(', ')} WHERE ${match.condition(statement)}`;
    return query(sql, statement.parameters);
  }

  const match = new RowMatch(mapping, writes, 't.');
  const { table, operands: where, conditions } = match;
  const rows = writes.map((write) => {
    const keys = match.cellsOf(write).map((cell, position) => statement.bindCompared(where[position]!, cell));
    return [...keys, ...bindValues(write)].join(', ');
  });
  return query(mapping.queries.updateMany({ table, where, conditions, set, rows }), statement.parameters);
}

export function deleteRows(
  mapping: StoreContext,
  query: Query,
  writes: readonly Write[],
): Promise<QueryResult> {
  const statement = new Statement(mapping.queries);
  const match = new RowMatch(mapping, writes, '');
  return query(`DELETE FROM ${match.table.sql} WHERE ${match.condition(statement)}`, statement.parameters);
}
