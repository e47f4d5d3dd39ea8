import { groupBy } from '../../common/collections';
import type { EntityType, Model } from '../../model/model';
import { inOrderOfRows } from './order-by-row';
import type { Plan } from '../plan/plan-changes';
import { principalTablesOf, ranksOf, urgencyOf } from './table-ranks';
import type { IdentityMap } from '../state/identity-map';
import { wholeWrite, type Write } from './write';

/** Groups a plan's writes into batches, each of one kind on one table, in an order that breaks no constraint. */
export function orderWrites(graph: IdentityMap, plan: Plan): Write[][] {
  return inOrderOfTables(graph.model, plan) ?? inOrderOfRows(graph, plan);
}

/** Most saves need no order among rows. This gives up if a table is on a cycle, or may hand a unique value on. */
function inOrderOfTables(model: Model, { changes }: Plan): Write[][] | undefined {
  const ranks = ranksOf(model);
  const batches = groupBy(Array.from(changes.values(), wholeWrite), (write) => urgencyOf(write, ranks));
  const all = [...batches].sort(([a], [b]) => a - b).map(([, batch]) => batch);
  const tableOf = ([write]: Write[]): EntityType => write!.change.entry.type.rootType;
  for (const [table, ofTable] of groupBy(all, tableOf)) {
    if (principalTablesOf(table).some((principal) => ranks.get(principal)! >= ranks.get(table)!)) {
      return undefined;
    }
    if (mayHandOnUniqueValue(ofTable)) return undefined;
  }
  return all;
}

function mayHandOnUniqueValue(batches: readonly Write[][]): boolean {
  const ofKind = (kind: Write['kind']): Write[] | undefined =>
    batches.find(([write]) => write!.kind === kind);
  const changesUnique = ({ change, slots }: Write): boolean =>
    change.entry.layout.uniques.some((unique) => unique.slots.some((slot) => slots.includes(slot)));
  return Boolean(ofKind('insert') && ofKind('delete')) || (ofKind('update')?.some(changesUnique) ?? false);
}
