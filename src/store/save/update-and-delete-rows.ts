import { bound } from '../../sql/column-codec';
import { columnNode, list, sql, tableNode } from '../../sql/expressions';
import type { DeleteNode, Expression, UpdateNode } from '../../sql/nodes';
import { columnOf } from '../../sql/operand';
import type { Executor, QueryResult } from '../../sql/query-dialect';
import type { Write } from '../../tracking/ordering/write';
import type { StoreContext } from '../store-context';
import { writtenValue, writtenValues, type Batch } from './batches';
import { RowMatch } from './row-match';

export function updateRows(context: StoreContext, executor: Executor, batch: Batch): Promise<QueryResult> {
  const first = batch.writes[0]!;
  const hasSameValues = (write: Write): boolean =>
    first.slots.every((slot) => writtenValue(write, slot) === writtenValue(first, slot));
  return (batch.writes.every(hasSameValues) ? updateToSameValues : updateEachToItsValues)(
    context,
    executor,
    batch,
  );
}

function updateToSameValues(context: StoreContext, executor: Executor, batch: Batch): Promise<QueryResult> {
  const first = batch.writes[0]!;
  const match = new RowMatch(context, batch);
  const build = (): UpdateNode => ({
    kind: 'update',
    table: tableNode(match.table),
    set: context.codecsOf(first.slots).map((codec, position) => ({
      column: columnOf(codec),
      value: bound(codec.write, position + 1),
    })),
    where: match.conditions(),
  });
  return executor.runShape(match.shape, build, [match.rows(), ...writtenValues(first, first.slots)]);
}

/** Joins the table to a list of keys and new values. */
function updateEachToItsValues(
  context: StoreContext,
  executor: Executor,
  batch: Batch,
): Promise<QueryResult> {
  const { shape, writes } = batch;
  const { slots } = writes[0]!;
  const match = new RowMatch(context, batch);
  const build = (): UpdateNode => {
    const matched = match.operands('t');
    const assigned = context.codecsOf(slots);
    const bindings = [...matched.map(({ comparison }) => comparison), ...assigned.map(({ write }) => write)];
    const row = list(bindings.map((binding, position) => bound(binding, position)));
    const rows = { position: 0, count: writes.length };
    return {
      kind: 'update',
      table: tableNode(match.table, 't'),
      source: context.dialect.valuesTable({ table: match.table, matched, assigned, rows, row }),
      set: assigned.map((codec, position) => ({
        column: columnOf(codec),
        value: listed(matched.length + position),
      })),
      where: [
        ...matched.map(({ expression }, position) => sql`${expression} = ${listed(position)}`),
        ...match.fixedConditions('t'),
      ],
    };
  };
  const rows = writes.map((write) =>
    (match.valuesOf(write) as unknown[]).concat(writtenValues(write, slots)),
  );
  return executor.runShape(`each ${shape} ${writes.length}`, build, [rows]);
}

/** A column of the list of values. */
function listed(position: number): Expression {
  return columnNode(`column${position + 1}`, 'v');
}

/** If `guard` is given, no row is deleted unless it holds. */
export function deleteRows(
  context: StoreContext,
  executor: Executor,
  batch: Batch,
  guard?: Expression,
): Promise<QueryResult> {
  const match = new RowMatch(context, batch);
  const build = (): DeleteNode => ({
    kind: 'delete',
    table: match.table,
    where: [...match.conditions(), ...(guard ? [guard] : [])],
  });
  return executor.runShape(guard ? `guarded ${match.shape}` : match.shape, build, match.arguments());
}
