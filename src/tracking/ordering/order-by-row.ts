import { append } from '../../common/collections';
import type { EntityType } from '../../model/model';
import type { Entry } from '../state/entry';
import type { Plan, RowChange } from '../plan/plan-changes';
import { cycleOfChanges } from '../errors/messages';
import { RowWrites, type Step } from './row-writes';
import { ranksOf, urgencyOf } from './table-ranks';
import type { IdentityMap } from '../state/identity-map';
import type { Write } from './write';
import { addDependencies } from './write-dependencies';

/** Each step of a chain costs a statement. Past this many, two batches and nulls in between cost less. */
const DEEPEST_CHAIN = 32;

/** Orders row by row. The changes that are on a cycle or deep in a chain are split, and it tries again. */
export function inOrderOfRows(graph: IdentityMap, plan: Plan): Write[][] {
  const whole = attempt(graph, plan, new Set());
  const awkward = whole.writes.filter(({ waitingFor, depth }) => waitingFor > 0 || depth > DEEPEST_CHAIN);
  if (awkward.length === 0) return whole.batches;

  const { batches, writes } = attempt(graph, plan, new Set(awkward.map(({ change }) => change)));
  const stuck = writes.filter(({ waitingFor }) => waitingFor > 0);
  if (stuck.length > 0) throw cycleOfChanges(findCycle(stuck));
  return batches;
}

function attempt(
  graph: IdentityMap,
  { changes }: Plan,
  split: ReadonlySet<RowChange>,
): { writes: Step[]; batches: Step[][] } {
  const rows = new Map<Entry, RowWrites>();
  const writes: Step[] = [];
  for (const change of changes.values()) {
    const rowWrites = new RowWrites(change, rows.size, split.has(change));
    rows.set(change.entry, rowWrites);
    for (const write of rowWrites.all) writes.push(write);
  }
  addDependencies(graph, rows);
  return { writes, batches: intoBatches(writes, ranksOf(graph.model)) };
}

/** Takes all that is ready of the most urgent kind and table, so that the others have time to gather. */
function intoBatches(writes: readonly Step[], ranks: ReadonlyMap<EntityType, number>): Step[][] {
  const ready = new Map<number, Step[]>();
  const release = (write: Step): void => append(ready, urgencyOf(write, ranks), write);
  for (const write of writes) {
    if (write.waitingFor === 0) release(write);
  }
  const batches: Step[][] = [];
  while (ready.size > 0) {
    const next = Math.min(...ready.keys());
    const batch = ready.get(next)!.sort((a, b) => a.position - b.position);
    ready.delete(next);
    batches.push(batch);
    for (const { followers, depth } of batch) {
      for (const follower of followers) {
        follower.depth = Math.max(follower.depth, depth + 1);
        if (--follower.waitingFor === 0) release(follower);
      }
    }
  }
  return batches;
}

/** Every stuck write waits for another, so a walk backwards must come round. */
function findCycle(stuck: readonly Step[]): RowChange[] {
  const waitsFor = new Map(stuck.flatMap((write) => write.followers.map((follower) => [follower, write])));
  const path = new Set<Step>();
  let current = stuck[0]!;
  for (; !path.has(current); current = waitsFor.get(current)!) path.add(current);
  const walked = [...path];
  return [...new Set(walked.slice(walked.indexOf(current)).map(({ change }) => change))];
}
