import { append, getOrAdd } from '../common/collections';
import { dependenciesFirst } from '../common/graph';
import { tableTypeOf, typesInTableOf } from '../model/hierarchy';
import type { EntityType, Model } from '../model/model';
import type { Entry } from './entry';
import type { Plan, RowChange } from './plan';
import { cycleOfChanges } from './problems';
import type { TrackedGraph } from './tracked-graph';
import { addDependencies } from './write-dependencies';
import { RowWrites, type Write } from './writes';

/** Each step of a chain costs a statement. Past this many, two batches and nulls in between cost less. */
const DEEPEST_CHAIN = 32;

const ranksByModel = new WeakMap<Model, ReadonlyMap<EntityType, number>>();

/** Groups a plan's writes into batches, each of one kind on one table, in an order that breaks no constraint. */
export function orderWrites(graph: TrackedGraph, plan: Plan): Write[][] {
  const whole = attempt(graph, plan, new Set());
  const awkward = whole.writes.filter(({ waitingFor, depth }) => waitingFor > 0 || depth > DEEPEST_CHAIN);
  if (awkward.length === 0) return whole.batches;

  const { batches, writes } = attempt(graph, plan, new Set(awkward.map(({ change }) => change)));
  const stuck = writes.filter(({ waitingFor }) => waitingFor > 0);
  if (stuck.length > 0) throw cycleOfChanges(findCycle(stuck));
  return batches;
}

function attempt(
  graph: TrackedGraph,
  { changes }: Plan,
  split: ReadonlySet<RowChange>,
): { writes: Write[]; batches: Write[][] } {
  const rows = new Map<Entry, RowWrites>();
  const writes: Write[] = [];
  for (const change of changes.values()) {
    const rowWrites = new RowWrites(change, rows.size, split.has(change));
    rows.set(change.entry, rowWrites);
    for (const write of rowWrites.all) writes.push(write);
  }
  addDependencies(graph, rows);
  return { writes, batches: intoBatches(writes, getOrAdd(ranksByModel, graph.model, rankTables)) };
}

/** Takes all that is ready of the most urgent kind and table, so that the others have time to gather. */
function intoBatches(writes: readonly Write[], ranks: ReadonlyMap<EntityType, number>): Write[][] {
  const ready = new Map<number, Write[]>();
  const release = (write: Write): void => append(ready, urgencyOf(write, ranks), write);
  for (const write of writes) {
    if (write.waitingFor === 0) release(write);
  }
  const batches: Write[][] = [];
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

/** Inserts go from principals down, then updates, then deletes from dependents up. */
function urgencyOf({ kind, change }: Write, ranks: ReadonlyMap<EntityType, number>): number {
  const rank = ranks.get(change.entry.type.rootType)!;
  if (kind === 'insert') return rank;
  return kind === 'update' ? ranks.size + rank : 3 * ranks.size - rank;
}

function rankTables({ entityTypes }: Model): Map<EntityType, number> {
  const principalsOf = (table: EntityType): EntityType[] =>
    typesInTableOf(table).flatMap((type) =>
      type.relationships.map(({ principal }) => tableTypeOf(principal)),
    );
  const tables = entityTypes.filter((type) => tableTypeOf(type) === type);
  return new Map(dependenciesFirst(tables, principalsOf).map((type, rank) => [type, rank]));
}

/** Every stuck write waits for another, so a walk backwards must come round. */
function findCycle(stuck: readonly Write[]): RowChange[] {
  const waitsFor = new Map(stuck.flatMap((write) => write.followers.map((follower) => [follower, write])));
  const path = new Set<Write>();
  let current = stuck[0]!;
  for (; !path.has(current); current = waitsFor.get(current)!) path.add(current);
  const walked = [...path];
  return [...new Set(walked.slice(walked.indexOf(current)).map(({ change }) => change))];
}
