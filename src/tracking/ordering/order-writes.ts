import { append, groupBy } from '../../common/collections';
import type { EntityType, Model } from '../../model/model';
import type { ChangeSet } from '../plan/change-set';
import { orderByRow } from './order-by-row';
import { batchOrderOf, principalTablesOf, ranksOf } from './table-ranks';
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

  const byOrder = new Map<number, Write[]>();
  rows.forEach((change) => {
    const write = singleWriteOf(change);
    append(byOrder, batchOrderOf(write, ranks), write);
  });
  const batches = [...byOrder].sort(([a], [b]) => a - b).map(([, batch]) => batch);
  const tableOf = ([write]: Write[]): EntityType => write!.change.layout.type.rootType;
  for (const [table, batchesOfTable] of groupBy(batches, tableOf)) {
    if (isOnCycle(table) || mayPassOnUniqueValue(batchesOfTable)) return undefined;
  }
  return batches;
}

function mayPassOnUniqueValue(batches: readonly Write[][]): boolean {
  const ofKind = (kind: Write['kind']): Write[] | undefined =>
    batches.find(([write]) => write!.kind === kind);
  const changesUnique = ({ change, slots }: Write): boolean =>
    change.layout.uniques.some(
      (unique) => isPartial(unique.source) || unique.slots.some((slot) => slots.includes(slot)),
    );
  return Boolean(ofKind('insert') && ofKind('delete')) || (ofKind('update')?.some(changesUnique) ?? false);
}
