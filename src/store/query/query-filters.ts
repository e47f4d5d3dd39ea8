import type { EntityType, Model } from '../../model';
import { isClass, type EntityClass } from '../../util/entity-class';
import { shown } from '../../util/text';
import { isObject } from '../../util/type-guards';
import type { TypeFilter } from '../conditions/condition';
import { invalidQuery } from '../errors';
import { Budget } from './parse/limits';
import { parseWhere } from './parse/parse-where';
import { startStatement } from './parse/parsing';
import { isRecord } from './query-arguments';
import type { Where } from './types/where';

/** A condition that every row of a class must meet to be seen by a session. {@link queryFilter} makes one. */
export interface QueryFilter {
  readonly entityClass: EntityClass;
  readonly where: object;
}

/**
 * Makes a filter for `store.session({ filters })`. Each query, include and count of that session sees only the rows
 * of the class, and of its subclasses, that match.
 *
 * @example
 * ```ts
 * const session = store.session({ filters: [queryFilter(Post, { deletedAt: null })] });
 * ```
 */
export function queryFilter<T extends object>(
  entityClass: EntityClass<T>,
  where: NoInfer<Where<T>>,
): QueryFilter {
  return checkedFilter(Object.freeze({ entityClass, where }));
}

export function checkedFilter(filter: unknown): QueryFilter {
  const { entityClass, where } = (isObject(filter) ? filter : {}) as Partial<QueryFilter>;
  if (isClass(entityClass) && isRecord(where)) return filter as QueryFilter;
  throw invalidQuery(
    'A query filter needs a class and a filter, as in queryFilter(Post, { deletedAt: null }).',
  );
}

/** The query filters of one session. Their values are arguments, so sessions for different tenants share their SQL. */
export interface SessionFilters {
  readonly filters: readonly TypeFilter[];
  readonly args: readonly unknown[];
}

export const NO_FILTERS: SessionFilters = { filters: [], args: [] };

export function parseFilters(model: Model, given: unknown): SessionFilters {
  if (given === undefined) return NO_FILTERS;
  if (!Array.isArray(given)) {
    throw invalidQuery(`filters must be an array of what queryFilter() returns, not ${shown(given)}.`);
  }
  const parsing = startStatement({ filterArgs: [], findEntry: () => undefined }, new Budget());
  const filters = Array.from(given, checkedFilter).flatMap(({ entityClass, where }) =>
    filteredTypesOf(model, entityClass).map((type) => {
      const place = { type, allowed: undefined, depth: 0 };
      return { type, condition: parseWhere({ ...parsing, budget: new Budget() }, place, where) };
    }),
  );
  return { filters, args: parsing.args };
}

/** A class that is not in the model, such as a base class with `deletedAt`, stands for the entity classes that extend it. */
function filteredTypesOf(model: Model, entityClass: EntityClass): EntityType[] {
  const own = model.findEntityType(entityClass);
  if (own && !own.isOwned) return [own];
  const extendsClass = (type: EntityType | undefined): boolean =>
    type?.class?.prototype instanceof entityClass;
  const types = model.entityTypes.filter(
    (type) => !type.isOwned && extendsClass(type) && !extendsClass(type.baseType),
  );
  if (types.length > 0) return types;
  const problem = model.entityTypes.some((type) => type.class === entityClass)
    ? 'is owned, and is always loaded with its owner. Filter the owner'
    : 'is not in the model, and no entity class extends it';
  throw invalidQuery(`queryFilter() names ${shown(entityClass)}, which ${problem}.`);
}

/** Whether a filter may hide rows of this type. */
export function mayHideRows({ filters }: SessionFilters, { rootType }: EntityType): boolean {
  return filters.some(({ type }) => type.rootType === rootType);
}
