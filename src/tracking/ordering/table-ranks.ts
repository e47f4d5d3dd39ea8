import { getOrAdd } from '../../common/collections';
import { dependenciesFirst } from '../../common/graph';
import { isBetweenRows, tableTypeOf, typesInTableOf } from '../../model/hierarchy';
import type { EntityType, Model } from '../../model/model';
import type { Write } from './write';

const ranksByModel = new WeakMap<Model, ReadonlyMap<EntityType, number>>();

/** Inserts go from principals down, then updates, then deletes from dependents up. */
export function urgencyOf({ kind, change }: Write, ranks: ReadonlyMap<EntityType, number>): number {
  const rank = ranks.get(change.entry.type.rootType)!;
  if (kind === 'insert') return rank;
  return kind === 'update' ? ranks.size + rank : 3 * ranks.size - rank;
}

/** Each table's place among the tables, principals first as far as cycles allow. */
export function ranksOf(model: Model): ReadonlyMap<EntityType, number> {
  return getOrAdd(ranksByModel, model, ({ entityTypes }) => {
    const tables = entityTypes.filter((type) => tableTypeOf(type) === type);
    return new Map(dependenciesFirst(tables, principalTablesOf).map((type, rank) => [type, rank]));
  });
}

export function principalTablesOf(table: EntityType): EntityType[] {
  const relationships = typesInTableOf(table).flatMap((type) => type.relationships);
  return relationships.filter(isBetweenRows).map(({ principal }) => tableTypeOf(principal));
}
