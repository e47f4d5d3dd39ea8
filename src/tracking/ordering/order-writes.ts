import { principalTablesOf, type EntityType, type Model } from '../../model';
import { getOrAdd, groupBy, newList, sorted } from '../../util/collections';
import type { ChangeSet, RowChange } from '../plan/change-set';
import { orderByRow } from './order-by-row';
import { batchOrderOf, ranksOf } from './table-ranks';
import { singleWriteOf, type Write } from './write';
import { isPartial } from './write-dependencies';

/**
 * Groups a change set into batches, each of one kind on one table, in an order that breaks no constraint. If
 * `insertsCycles` is true, a batch may instead hold new rows of several tables that require each other.
 */
export function orderWrites(model: Model, changeSet: ChangeSet, insertsCycles = true): Write[][] {
  return orderByTable(model, changeSet) ?? orderByRow(model, changeSet, insertsCycles);
}

/**
 * For most saves it is enough to order whole tables. This returns `undefined` if it is not: when a table is on a cycle
 * of relationships, or when a unique value may pass from one row to another.
 */
function orderByTable(model: Model, { rows }: ChangeSet): Write[][] | undefined {
  if (rows.length === 0) return [];
  const ranks = ranksOf(model);
  const isOnCycle = (table: EntityType): boolean =>
    principalTablesOf(table).some((principal) => ranks.get(principal)! >= ranks.get(table)!);
  if (rows.length === 1) {
    return isOnCycle(rows[0]!.layout.type.rootType) ? undefined : [[singleWriteOf(rows[0]!)]];
  }

  const batches = batchesByTable(rows, ranks);
  const tableOf = (batch: Write[]): EntityType => batch[0]!.change.layout.type.rootType;
  if (batches.some((batch) => isOnCycle(tableOf(batch)))) return undefined;
  // Inserts are ordered first, so if the last batch inserts, they all do. No row then gives up a unique value.
  if (batches.at(-1)![0]!.kind === 'insert') return batches;
  return [...groupBy(batches, tableOf).values()].some(mayPassOnUniqueValue) ? undefined : batches;
}

function batchesByTable(rows: readonly RowChange[], ranks: ReadonlyMap<EntityType, number>): Write[][] {
  const byOrder = new Map<number, Write[]>();
  let batch: Write[] | undefined;
  rows.forEach((change, position) => {
    const write = singleWriteOf(change);
    const isLikePrevious =
      batch && rows[position - 1]!.layout === change.layout && rows[position - 1]!.kind === change.kind;
    if (!isLikePrevious) batch = getOrAdd(byOrder, batchOrderOf(write, ranks), newList<Write>);
    batch!.push(write);
  });
  return sorted([...byOrder.keys()], (a, b) => a - b).map((order) => byOrder.get(order)!);
}

function mayPassOnUniqueValue(batches: readonly Write[][]): boolean {
  const ofKind = (kind: Write['kind']): Write[] | undefined =>
    batches.find(([write]) => write!.kind === kind);
  return (
    Boolean(ofKind('insert') && ofKind('delete')) || (ofKind('update')?.some(changesUniqueValue) ?? false)
  );
}

function changesUniqueValue({ change, slots }: Write, position: number, writes: readonly Write[]): boolean {
  // The previous update has the same slots, and its answer was `false`, or the search would have stopped.
  if (position > 0 && writes[position - 1]!.slots === slots && slots.length > 0) return false;
  return change.layout.uniques.some(
    (unique) => isPartial(unique.source) || unique.slots.some((slot) => slots.includes(slot)),
  );
}
