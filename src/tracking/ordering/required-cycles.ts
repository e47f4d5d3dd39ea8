// New rows that require each other, such as a store and its manager, can be inserted in no order. If their keys are
// known beforehand, they get one step together, and the database checks their foreign keys at the end of that step.
import { append } from '../../util/collections';
import { topologicalOrder } from '../../util/graph';
import type { RowChange } from '../plan/change-set';
import type { WriteNode } from './row-writes';

/** The inserts among the blocked writes that wait only for each other. Each gets the number of its cycle. */
export function findRequiredCycles(blocked: readonly WriteNode[]): WriteNode[] {
  const candidates = withoutOutsideWaits(blocked);
  const predecessors = new Map<WriteNode, WriteNode[]>();
  for (const write of candidates) {
    for (const successor of write.successors) append(predecessors, successor, write);
  }
  // Ordered from the far end, the rows that merely come after a cycle are not stuck. They can wait for a later step.
  const { stuck } = topologicalOrder(candidates, (write) => predecessors.get(write) ?? []);
  const unnumbered = new Set(stuck);
  for (const first of unnumbered) {
    const connected = [first];
    unnumbered.delete(first);
    for (const write of connected) {
      write.cycle = first.position;
      for (const other of [...write.successors, ...(predecessors.get(write) ?? [])]) {
        if (unnumbered.delete(other)) connected.push(other);
      }
    }
  }
  return stuck;
}

/** Leaves out the writes that cannot be part of such a step, and all that wait for them. */
function withoutOutsideWaits(blocked: readonly WriteNode[]): WriteNode[] {
  const excluded = new Set(blocked.filter(({ kind, change }) => kind !== 'insert' || !hasKnownKeys(change)));
  for (const { successors } of excluded) {
    for (const successor of successors) excluded.add(successor);
  }
  return blocked.filter((write) => !excluded.has(write));
}

/** relata makes a UUID before the first statement, so that counts as known. */
function hasKnownKeys({ layout, row }: RowChange): boolean {
  return layout.keySlots.every(
    ({ index, property }) => row[index] !== undefined || property.generation === 'uuid',
  );
}
