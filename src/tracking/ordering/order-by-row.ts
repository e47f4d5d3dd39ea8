import { append } from '../../common/collections';
import type { EntityType, Model } from '../../model/model';
import type { ChangeSet, RowChange } from '../plan/change-set';
import { cycleError } from './cycle-error';
import { RowWrites, type WriteNode } from './row-writes';
import { batchOrderOf, ranksOf } from './table-ranks';
import type { Write } from './write';
import { addDependencies } from './write-dependencies';

/** Each row in a chain needs a statement of its own. In a longer chain, it is faster to set the foreign keys afterwards. */
const LONGEST_CHAIN = 32;

/** Sorts the writes by the dependencies between single rows. Changes on a cycle or deep in a chain are split. */
export function orderByRow(model: Model, changeSet: ChangeSet): Write[][] {
  const unsplit = sortWrites(model, changeSet, new Set());
  const toSplit = unsplit.writes.filter(({ waitingFor, depth }) => waitingFor > 0 || depth > LONGEST_CHAIN);
  if (toSplit.length === 0) return unsplit.batches;

  const { batches, writes } = sortWrites(model, changeSet, new Set(toSplit.map(({ change }) => change)));
  const blocked = writes.filter(({ waitingFor }) => waitingFor > 0);
  if (blocked.length > 0) throw cycleError(findCycle(blocked));
  return batches;
}

/** A write that is on a cycle, or comes after one, is in no batch and still has `waitingFor > 0`. */
function sortWrites(
  model: Model,
  changeSet: ChangeSet,
  split: ReadonlySet<RowChange>,
): { writes: WriteNode[]; batches: WriteNode[][] } {
  const rows = new Map<RowChange, RowWrites>();
  const writes: WriteNode[] = [];
  for (const change of changeSet.rows) {
    const rowWrites = new RowWrites(change, rows.size, split.has(change));
    rows.set(change, rowWrites);
    for (const write of rowWrites.all) writes.push(write);
  }
  addDependencies(rows);
  return { writes, batches: intoBatches(writes, ranksOf(model)) };
}

/**
 * Each batch takes all the ready writes of the one kind and table that comes first. Ready writes of other tables wait,
 * so that their batches grow larger.
 */
function intoBatches(writes: readonly WriteNode[], ranks: ReadonlyMap<EntityType, number>): WriteNode[][] {
  const ready = new Map<number, WriteNode[]>();
  const markReady = (write: WriteNode): void => append(ready, batchOrderOf(write, ranks), write);
  for (const write of writes) {
    if (write.waitingFor === 0) markReady(write);
  }
  const batches: WriteNode[][] = [];
  while (ready.size > 0) {
    const next = Math.min(...ready.keys());
    const batch = ready.get(next)!.sort((a, b) => a.position - b.position);
    ready.delete(next);
    batches.push(batch);
    for (const { successors, depth } of batch) {
      for (const successor of successors) {
        successor.depth = Math.max(successor.depth, depth + 1);
        if (--successor.waitingFor === 0) markReady(successor);
      }
    }
  }
  return batches;
}

/** Every blocked write waits for another blocked write, so following them must lead back to one that was seen before. */
function findCycle(blocked: readonly WriteNode[]): RowChange[] {
  const waitsFor = new Map(
    blocked.flatMap((write) => write.successors.map((successor) => [successor, write])),
  );
  const path = new Set<WriteNode>();
  let current = blocked[0]!;
  for (; !path.has(current); current = waitsFor.get(current)!) path.add(current);
  const visited = [...path];
  return [...new Set(visited.slice(visited.indexOf(current)).map(({ change }) => change))];
}
