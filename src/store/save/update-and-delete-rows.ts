import { propertiesOf, type Property } from '../../model';
import {
  bound,
  columnNode,
  columnOf,
  list,
  sql,
  type DeleteNode,
  type Executor,
  type Expression,
  type QueryResult,
  type UpdateNode,
} from '../../sql';
import type { Write } from '../../tracking';
import type { StoreContext } from '../store-context';
import { writtenValue, writtenValues, type Batch } from './batches';
import { matchedRows, matchedTable, RowMatch, type MatchPlan } from './row-match';

interface UpdatePlan {
  readonly match: MatchPlan;
  readonly assigned: readonly Property[];
}

export function updateRows(
  context: StoreContext,
  executor: Executor,
  { writes }: Batch,
): Promise<QueryResult> {
  const first = writes[0]!;
  const { slots } = first;
  const match = new RowMatch(context, writes);
  const assigned = propertiesOf(slots);
  const hasSameValues = (write: Write): boolean =>
    slots.every((slot) => writtenValue(write, slot) === writtenValue(first, slot));
  if (writes.every(hasSameValues)) {
    return executor.runCached(updateToSameValues, { match: match.plan, assigned }, [
      ...match.arguments(),
      ...writtenValues(first, slots),
    ]);
  }
  const rows = writes.map((write) =>
    (match.valuesOf(write) as unknown[]).concat(writtenValues(write, slots)),
  );
  return executor.runCached(updateEachToItsValues, { match: match.exactPlan, assigned }, [rows]);
}

function updateToSameValues({ match, assigned }: UpdatePlan): UpdateNode {
  const set = assigned.map((property, position) => {
    const codec = match.context.codecOf(property);
    return { column: columnOf(codec), value: bound(codec.write, position + 1) };
  });
  return { kind: 'update', set, ...matchedRows(match) };
}

/** Joins the table to a list of keys and new values. */
function updateEachToItsValues(plan: UpdatePlan): UpdateNode {
  const { context, type, keys } = plan.match;
  const { table, others } = matchedTable(plan.match, 't');
  const matched = table.operands(keys);
  const assigned = plan.assigned.map((property) => context.codecOf(property));
  const bindings = [...matched.map(({ comparison }) => comparison), ...assigned.map(({ write }) => write)];
  const row = list(bindings.map((binding, position) => bound(binding, position)));
  return {
    kind: 'update',
    table: table.source(),
    source: context.dialect.valuesTable({
      table: context.mapping.tableOf(type),
      matched,
      assigned,
      rows: keys.rows,
      row,
    }),
    set: assigned.map((codec, position) => ({
      column: columnOf(codec),
      value: listed(matched.length + position),
    })),
    where: [
      ...matched.map(({ expression }, position) => sql`${expression} = ${listed(position)}`),
      ...others,
    ],
  };
}

/** A column of the list of values. */
function listed(position: number): Expression {
  return columnNode(`column${position + 1}`, 'v');
}

/** If `guard` is given, no row is deleted unless it holds. */
export function deleteRows(
  context: StoreContext,
  executor: Executor,
  { writes }: Batch,
  guard?: Expression,
): Promise<QueryResult> {
  const match = new RowMatch(context, writes);
  return executor.runCached(deleteMatched, { match: match.plan, guard }, match.arguments());
}

export function deleteMatched({ match, guard }: { match: MatchPlan; guard?: Expression }): DeleteNode {
  const { table, where } = matchedRows(match);
  return { kind: 'delete', table: table.table, where: guard ? [...where, guard] : where };
}
