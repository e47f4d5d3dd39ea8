import { principalTablesOf, tableTypeOf, type EntityType, type Model } from '../../model';
import { getOrAdd } from '../../util/collections';
import { dependenciesFirst } from '../../util/graph';
import type { Write } from './write';

const ranksByModel = new WeakMap<Model, ReadonlyMap<EntityType, number>>();

/** Batches with lower numbers run first: inserts with principals first, then updates, then deletes with dependents first. */
export function batchOrderOf({ kind, change }: Write, ranks: ReadonlyMap<EntityType, number>): number {
  const rank = ranks.get(change.layout.type.rootType)!;
  if (kind === 'insert') return rank;
  return kind === 'update' ? ranks.size + rank : 3 * ranks.size - rank;
}

/** Numbers the tables so that principals come before their dependents, except where tables form a cycle. */
export function ranksOf(model: Model): ReadonlyMap<EntityType, number> {
  return getOrAdd(ranksByModel, model, ({ entityTypes }) => {
    const tables = entityTypes.filter((type) => tableTypeOf(type) === type);
    return new Map(dependenciesFirst(tables, principalTablesOf).map((type, rank) => [type, rank]));
  });
}
