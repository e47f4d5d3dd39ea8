import type { EntityType, Model } from '../../model';
import { append } from '../../util/collections';
import type { ChangeSet, RowChange } from '../plan/change-set';
import { cycleError } from './cycle-error';
import { findRequiredCycles } from './required-cycles';
import { RowWrites, type WriteNode } from './row-writes';
import { batchOrderOf, ranksOf } from './table-ranks';
import type { Write } from './write';
import { addDependencies, addLooseDependencies } from './write-dependencies';

/** Each row in a chain needs a statement of its own. In a longer chain, it is faster to set the foreign keys afterwards. */
const LONGEST_CHAIN = 32;

const NO_CHANGES: ReadonlySet<RowChange> = new Set();

/** Sorts the writes by the dependencies between single rows. Changes on a cycle or deep in a chain are split. */
export function orderByRow(model: Model, changeSet: ChangeSet, insertsCycles: boolean): Write[][] {
  const unsplit = sortWrites(model, changeSet, NO_CHANGES, NO_CHANGES);
  const toSplit = changesOf(
    unsplit.writes.filter((write) => isBlocked(write) || write.depth > LONGEST_CHAIN),
  );
  if (toSplit.size === 0) return unsplit.batches;

  const split = sortWrites(model, changeSet, toSplit, NO_CHANGES);
  const blockedChanges = changesOf(split.writes.filter(isBlocked));
  if (blockedChanges.size === 0) return split.batches;

  // The cycle may exist only because of the precaution about similar texts, so that is dropped for the blocked rows.
  const { batches, writes } = sortWrites(model, changeSet, toSplit, blockedChanges);
  let blocked = writes.filter(isBlocked);
  while (blocked.length > 0) {
    const cycles = insertsCycles ? findRequiredCycles(blocked) : [];
    if (cycles.length === 0) throw cycleError(findCycle(blocked), insertsCycles);
    batches.push(cycles);
    for (const batch of intoBatches(release(cycles), ranksOf(model))) batches.push(batch);
    blocked = blocked.filter(isBlocked);
  }
  return batches;
}

/** Counts the inserts on cycles as done, and returns the other writes that are ready because of that. */
function release(cycles: readonly WriteNode[]): WriteNode[] {
  const ready: WriteNode[] = [];
  for (const successor of cycles.flatMap(({ successors }) => successors)) {
    if (--successor.waitingFor === 0 && successor.cycle === undefined) ready.push(successor);
  }
  return ready;
}

/** A write that is on a cycle, or comes after one, gets into no batch. */
function isBlocked({ waitingFor }: WriteNode): boolean {
  return waitingFor > 0;
}

function changesOf(writes: readonly WriteNode[]): Set<RowChange> {
  return new Set(writes.map(({ change }) => change));
}

function sortWrites(
  model: Model,
  changeSet: ChangeSet,
  split: ReadonlySet<RowChange>,
  comparedExactly: ReadonlySet<RowChange>,
): { writes: WriteNode[]; batches: WriteNode[][] } {
  const rows = new Map<RowChange, RowWrites>();
  const writes: WriteNode[] = [];
  for (const change of changeSet.rows) {
    const rowWrites = new RowWrites(change, rows.size, split.has(change));
    rows.set(change, rowWrites);
    for (const write of rowWrites.all) writes.push(write);
  }
  addDependencies(rows);
  addLooseDependencies(rows, comparedExactly);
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
