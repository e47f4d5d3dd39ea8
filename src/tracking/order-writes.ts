import { append, getOrAdd, groupBy } from '../common/collections';
import { dependenciesFirst } from '../common/graph';
import { isBetweenRows, tableTypeOf, typesInTableOf } from '../model/hierarchy';
import type { EntityType, Model } from '../model/model';
import type { Entry } from './entry';
import type { Plan, RowChange } from './plan';
import { cycleOfChanges } from './problems';
import type { TrackedGraph } from './tracked-graph';
import { addDependencies } from './write-dependencies';
import { RowWrites, wholeWrite, type Step, type Write } from './writes';

/** Each step of a chain costs a statement. Past this many, two batches and nulls in between cost less. */
const DEEPEST_CHAIN = 32;

const ranksByModel = new WeakMap<Model, ReadonlyMap<EntityType, number>>();

/** Groups a plan's writes into batches, each of one kind on one table, in an order that breaks no constraint. */
export function orderWrites(graph: TrackedGraph, plan: Plan): Write[][] {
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

function inOrderOfRows(graph: TrackedGraph, plan: Plan): Write[][] {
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

/** Inserts go from principals down, then updates, then deletes from dependents up. */
function urgencyOf({ kind, change }: Write, ranks: ReadonlyMap<EntityType, number>): number {
  const rank = ranks.get(change.entry.type.rootType)!;
  if (kind === 'insert') return rank;
  return kind === 'update' ? ranks.size + rank : 3 * ranks.size - rank;
}

/** Each table's place among the tables, principals first as far as cycles allow. */
function ranksOf(model: Model): ReadonlyMap<EntityType, number> {
  return getOrAdd(ranksByModel, model, ({ entityTypes }) => {
    const tables = entityTypes.filter((type) => tableTypeOf(type) === type);
    return new Map(dependenciesFirst(tables, principalTablesOf).map((type, rank) => [type, rank]));
  });
}

function principalTablesOf(table: EntityType): EntityType[] {
  const relationships = typesInTableOf(table).flatMap((type) => type.relationships);
  return relationships.filter(isBetweenRows).map(({ principal }) => tableTypeOf(principal));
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
