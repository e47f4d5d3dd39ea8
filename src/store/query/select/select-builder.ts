import type { Property, Relationship } from '../../../model/model';
import { list, named, parameter, raw, sql, type RowsArgument } from '../../../sql/expressions';
import type { Expression, Join, SelectNode } from '../../../sql/nodes';
import { operandOf } from '../../../sql/operand';
import type { DbValue } from '../../../values/db-value';
import type { StoreContext } from '../../store-context';
import { isSkipNavigation, isToPrincipal } from '../members';
import { completeOrder, isPaged, type AnyNavigation, type Selection } from '../parse/query';
import type { TypeFilter } from '../query-filters';
import type { AliasedTable } from './aliased-table';
import { ConditionBuilder, mayRepeatPairs } from './condition-builder';
import { KeysetBuilder } from './keyset';
import { narrowPage } from './narrow-page';
import { OrderBuilder, type SortKey } from './order-builder';

/** The aliases of the table whose rows are loaded, of a many-to-many's join table, and of the principals' table. */
export const MAIN = 't';
export const JOIN = 'j';
export const PARENT = 'p';

/** Some columns of a table, which hold the key that ties each loaded row to the object that it belongs to. */
export interface ParentKey {
  readonly table: AliasedTable;
  readonly properties: readonly Property[];
}

/** What the columns of a statement can be made from. */
export interface Sources {
  readonly conditions: ConditionBuilder;
  readonly table: AliasedTable;
  readonly sortKeys: readonly SortKey[];
  /** Present if the statement loads a navigation. */
  readonly parentKey?: ParentKey;
}

/** The columns that a statement selects. */
export interface Projection {
  /** Equal for two projections of one selection only if they have the same columns. */
  readonly shape: string;
  /** Whether every join row of a many-to-many is wanted, and not only one for each target. */
  readonly hasJoinRows?: boolean;
  columns(sources: Sources): Expression[];
}

/** The arguments that follow those of a selection's conditions, by their distance from the end of those. */
const LIMIT = 0;
const OFFSET = 1;
const LAST_PLACE = 2;
const KEYS_OR_CURSOR = 3;

/** The arguments for a statement of `SelectBuilder`. `keys` are for a statement that takes keys. */
export function argumentsOf(selection: Selection, keys?: readonly (readonly DbValue[])[]): unknown[] {
  const { args, limit, offset, after = [] } = selection;
  const lastPlace = limit === undefined ? undefined : limit + (offset ?? 0);
  return keys ? [...args, limit, offset, lastPlace, keys] : [...args, limit, offset, lastPlace, ...after];
}

/** Builds one `SELECT` for a selection. */
export class SelectBuilder {
  readonly #conditions: ConditionBuilder;
  readonly #table: AliasedTable;

  constructor(
    private readonly context: StoreContext,
    filters: readonly TypeFilter[],
    private readonly selection: Selection,
  ) {
    this.#conditions = new ConditionBuilder(context, filters);
    this.#table = this.#conditions.table(selection.type, MAIN);
  }

  rows(projection: Projection): SelectNode {
    const { limit, after } = this.selection;
    const order = this.#order();
    const where = this.#where();
    if (after) {
      const cursor = { values: after, position: this.#position(KEYS_OR_CURSOR) };
      where.push(new KeysetBuilder(this.#conditions, order.keys, cursor).isAfter());
    }
    const select: SelectNode = {
      kind: 'select',
      columns: projection.columns({ conditions: this.#conditions, table: this.#table, sortKeys: order.keys }),
      from: this.#table.source(),
      joins: order.joins,
      where,
      orderBy: order.expressions(),
      ...this.#page(),
    };
    if (limit === undefined || order.keys[0]?.table !== this.#table) return select;
    const cursor = after && after[0] !== null ? this.#position(KEYS_OR_CURSOR) : undefined;
    return narrowPage(this.context.dialect, select, order.keys[0], {
      lastPlace: this.#position(LAST_PLACE),
      cursor,
    });
  }

  count(name: string): SelectNode {
    return {
      kind: 'select',
      columns: [named(sql`count(*)`, name)],
      from: this.#table.source(),
      where: this.#where(),
    };
  }

  /** The rows whose primary key is one of `keyCount` keys, in no particular order. */
  rowsWithKeys(
    projection: Projection,
    keyCount: number,
    purpose: 'key' | 'filter',
    key = this.selection.type.primaryKey,
  ): SelectNode {
    const select = this.rows(projection);
    const hasKey = this.#table.equalsAnyRow(key, this.#keys(keyCount), purpose);
    return { ...select, where: [hasKey, ...select.where!], orderBy: [] };
  }

  /** The rows that a navigation leads to. The keys are those of the principals in its relationship. */
  relatedRows(projection: Projection, navigation: AnyNavigation, keyCount: number): SelectNode {
    const { from, joins, where, parentKey } = this.#pathFromParents(projection, navigation);
    const order = this.#order();
    const select: SelectNode = {
      kind: 'select',
      columns: projection.columns({
        conditions: this.#conditions,
        table: this.#table,
        sortKeys: order.keys,
        parentKey,
      }),
      from: from.source(),
      joins: [...joins, ...order.joins],
      where: [
        parentKey.table.equalsAnyRow(parentKey.properties, this.#keys(keyCount), 'key'),
        ...where,
        ...this.#where(),
      ],
      orderBy: order.expressions(),
    };
    if (isToPrincipal(navigation) && keyCount === 1) return { ...select, orderBy: [] };
    const repeatsTargets =
      projection.hasJoinRows && isSkipNavigation(navigation) && mayRepeatPairs(navigation);
    if (!isPaged(this.selection)) {
      return repeatsTargets && this.selection.order.length === 0 ? this.#inOrderOf(from, select) : select;
    }
    return keyCount === 1 && !repeatsTargets
      ? { ...select, ...this.#page() }
      : this.#pageForEach(parentKey, select);
  }

  /** Joins the dependents that have one of `keyCount` primary keys to their principals. */
  principalMatches(columns: readonly Expression[], relationship: Relationship, keyCount: number): SelectNode {
    const dependents = this.#table;
    const principals = this.#conditions.table(relationship.principal, PARENT);
    return {
      kind: 'select',
      columns,
      from: dependents.source(),
      joins: [{ source: principals.source(), on: dependents.refersTo(principals, relationship) }],
      where: [dependents.equalsAnyRow(dependents.type.primaryKey, this.#keys(keyCount), 'key')],
    };
  }

  /** The tables between the parents' keys and the rows to load. */
  #pathFromParents(
    { hasJoinRows }: Projection,
    navigation: AnyNavigation,
  ): { from: AliasedTable; joins: Join[]; where: Expression[]; parentKey: ParentKey } {
    const { relationship } = navigation;
    const table = this.#table;
    if (isToPrincipal(navigation)) {
      return {
        from: table,
        joins: [],
        where: [],
        parentKey: { table, properties: relationship.principalKey },
      };
    }
    const from = isSkipNavigation(navigation)
      ? this.#conditions.table(navigation.joinEntityType, JOIN)
      : table;
    const joins: Join[] = [];
    const where: Expression[] = [];
    if (isSkipNavigation(navigation)) {
      joins.push({ source: table.source(), on: from.refersTo(table, navigation.targetRelationship) });
      where.push(...this.#conditions.matching(from));
      if (!hasJoinRows) where.push(...this.#conditions.isFirstOfPair(from, navigation));
    }
    if (!this.context.comparesTextLoosely(relationship)) {
      return { from, joins, where, parentKey: { table: from, properties: relationship.foreignKey } };
    }
    // The foreign key's column may compare text otherwise than the key's, and it is the key's rule that counts.
    const parents = this.#conditions.table(relationship.principal, PARENT);
    joins.push({ source: parents.source(), on: from.refersTo(parents, relationship) });
    return { from, joins, where, parentKey: { table: parents, properties: relationship.principalKey } };
  }

  /** Numbers each parent's rows, and keeps those within the limit. Join rows that lead to one target share a number. */
  #pageForEach({ table, properties }: ParentKey, select: SelectNode): SelectNode {
    const { limit, offset } = this.selection;
    const parent = properties.map(
      (property) => operandOf(this.context.codecOf(property), table.alias, 'key').expression,
    );
    const place = sql`DENSE_RANK() OVER (PARTITION BY ${list(parent)} ORDER BY ${list(select.orderBy!)})`;
    const numbered: SelectNode = {
      ...select,
      columns: [...select.columns, named(place, 'place')],
      orderBy: [],
    };
    const where: Expression[] = [];
    if (offset !== undefined) where.push(sql`place > ${parameter(this.#position(OFFSET))}`);
    if (limit !== undefined) where.push(sql`place <= ${parameter(this.#position(LAST_PLACE))}`);
    return {
      kind: 'select',
      columns: [raw('*')],
      from: named(numbered, 'numbered'),
      where,
      orderBy: [raw('place')],
    };
  }

  /** With no order asked for, the join rows of a class with a key of its own load in the order of that key. */
  #inOrderOf(join: AliasedTable, select: SelectNode): SelectNode {
    const terms = completeOrder({ type: join.type, order: [] });
    return { ...select, orderBy: new OrderBuilder(this.#conditions, join, terms).expressions() };
  }

  #where(): Expression[] {
    return this.#conditions.matching(this.#table, this.selection.where);
  }

  #order(): OrderBuilder {
    return new OrderBuilder(this.#conditions, this.#table, completeOrder(this.selection));
  }

  #page(): Pick<SelectNode, 'limit' | 'offset'> {
    const { limit, offset } = this.selection;
    return {
      limit: limit === undefined ? undefined : parameter(this.#position(LIMIT)),
      offset: offset === undefined ? undefined : parameter(this.#position(OFFSET)),
    };
  }

  #keys(count: number): RowsArgument {
    return { position: this.#position(KEYS_OR_CURSOR), count };
  }

  #position(distance: number): number {
    return this.selection.args.length + distance;
  }
}

/** The properties of the `ParentKey` in a statement that loads this navigation. */
export function parentKeyPropertiesOf(context: StoreContext, navigation: AnyNavigation): readonly Property[] {
  const { relationship } = navigation;
  const isOnPrincipal = isToPrincipal(navigation) || context.comparesTextLoosely(relationship);
  return isOnPrincipal ? relationship.principalKey : relationship.foreignKey;
}
