import {
  isSkipNavigation,
  isToPrincipal,
  type AnyNavigation,
  type Property,
  type Relationship,
} from '../../../model';
import {
  list,
  named,
  operandOf,
  parameter,
  raw,
  sql,
  type Expression,
  type Join,
  type RowsArgument,
  type SelectNode,
} from '../../../sql';
import type { DbValue } from '../../../values/db-value';
import type { AliasedTable } from '../../conditions/aliased-table';
import { inList, type ListCondition } from '../../conditions/condition';
import { ConditionBuilder, mayRepeatPairs } from '../../conditions/condition-builder';
import type { StoreContext } from '../../store-context';
import { completeOrder, type Selection } from '../parse/query';
import { KeysetBuilder } from './keyset';
import { narrowPage } from './narrow-page';
import { OrderBuilder, type SortKey } from './order-builder';
import type { ParentKey, SelectPlan } from './select-plan';

/** The aliases of the table whose rows are loaded, of a many-to-many's join table, and of the principals' table. */
export const MAIN = 't';
export const JOIN = 'j';
export const PARENT = 'p';

/** The arguments that follow those of a selection's conditions, by their distance from the end of those. */
const LIMIT = 0;
const OFFSET = 1;
const LAST_PLACE = 2;
const KEYS_OR_CURSOR = 3;

/** The arguments for a statement of `buildSelect`. `keys` are for a statement that takes keys. */
export function argumentsOf(selection: Selection, keys?: readonly (readonly DbValue[])[]): unknown[] {
  const { args, limit, offset, after = [] } = selection;
  const lastPlace = limit === undefined ? undefined : limit + (offset ?? 0);
  return keys ? [...args, limit, offset, lastPlace, keys] : [...args, limit, offset, lastPlace, ...after];
}

export function keysArgument(argumentCount: number, count: number): RowsArgument {
  return { position: argumentCount + KEYS_OR_CURSOR, count };
}

export function buildSelect(plan: SelectPlan): SelectNode {
  const builder = new SelectBuilder(plan);
  const { choice } = plan;
  switch (choice.kind) {
    case 'all':
      return builder.rows();
    case 'count':
      return builder.count();
    case 'keys':
      return builder.rowsWithKeys(choice.keys);
    case 'related':
      return builder.relatedRows(choice.navigation, choice.keyCount);
    case 'principals':
      return builder.principalMatches(choice.relationship, choice.keys);
  }
}

class SelectBuilder {
  readonly #context: StoreContext;
  readonly #conditions: ConditionBuilder;
  readonly #table: AliasedTable;

  constructor(private readonly plan: SelectPlan) {
    this.#context = plan.context;
    this.#conditions = new ConditionBuilder(plan.context, plan.filters);
    this.#table = this.#conditions.table(plan.type, MAIN);
  }

  rows(): SelectNode {
    const { hasLimit, cursor: after } = this.plan;
    const order = this.#order();
    const where = this.#where();
    if (after) {
      const cursor = { values: after, position: this.#position(KEYS_OR_CURSOR) };
      where.push(new KeysetBuilder(this.#conditions, order.keys, cursor).isAfter());
    }
    const select: SelectNode = {
      kind: 'select',
      columns: this.#columns(order.keys),
      from: this.#table.source(),
      joins: order.joins,
      where,
      orderBy: order.expressions(),
      ...this.#page(),
    };
    if (!hasLimit || order.keys[0]?.table !== this.#table) return select;
    const cursor = after && after[0] !== 'null' ? this.#position(KEYS_OR_CURSOR) : undefined;
    return narrowPage(this.#context.dialect, select, order.keys[0], {
      lastPlace: this.#position(LAST_PLACE),
      cursor,
    });
  }

  count(): SelectNode {
    return { kind: 'select', columns: this.#columns([]), from: this.#table.source(), where: this.#where() };
  }

  rowsWithKeys(keys: ListCondition): SelectNode {
    const select = this.rows();
    return { ...select, where: [this.#table.isInList(keys), ...select.where!], orderBy: [] };
  }

  relatedRows(navigation: AnyNavigation, keyCount: number): SelectNode {
    const { from, joins, where, parentKey } = this.#pathFromParents(navigation);
    const order = this.#order();
    const select: SelectNode = {
      kind: 'select',
      columns: this.#columns(order.keys, parentKey),
      from: from.source(),
      joins: [...joins, ...order.joins],
      where: [
        parentKey.table.isInList(
          inList(parentKey.properties, keysArgument(this.plan.argumentCount, keyCount), 'key'),
        ),
        ...where,
        ...this.#where(),
      ],
      orderBy: order.expressions(),
    };
    if (isToPrincipal(navigation) && keyCount === 1) return { ...select, orderBy: [] };
    const repeatsTargets =
      this.plan.projection.hasJoinRows && isSkipNavigation(navigation) && mayRepeatPairs(navigation);
    if (!this.plan.hasLimit && !this.plan.hasOffset) {
      return repeatsTargets && this.plan.order.length === 0 ? this.#inOrderOf(from, select) : select;
    }
    return keyCount === 1 && !repeatsTargets
      ? { ...select, ...this.#page() }
      : this.#pageForEach(parentKey, select);
  }

  principalMatches(relationship: Relationship, keys: ListCondition): SelectNode {
    const dependents = this.#table;
    const principals = this.#conditions.table(relationship.principal, PARENT);
    return {
      kind: 'select',
      columns: this.#columns([]),
      from: dependents.source(),
      joins: [{ source: principals.source(), on: dependents.refersTo(principals, relationship) }],
      where: [dependents.isInList(keys)],
    };
  }

  #columns(sortKeys: readonly SortKey[], parentKey?: ParentKey): Expression[] {
    const { columns, details } = this.plan.projection;
    return columns(
      { conditions: this.#conditions, table: this.#table, sortKeys, parentKey },
      details as never,
    );
  }

  /** The tables between the parents' keys and the rows to load. */
  #pathFromParents(navigation: AnyNavigation): {
    from: AliasedTable;
    joins: Join[];
    where: Expression[];
    parentKey: ParentKey;
  } {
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
      if (!this.plan.projection.hasJoinRows) where.push(...this.#conditions.isFirstOfPair(from, navigation));
    }
    if (!this.#context.comparesTextLoosely(relationship)) {
      return { from, joins, where, parentKey: { table: from, properties: relationship.foreignKey } };
    }
    // The foreign key's column may compare text otherwise than the key's, and it is the key's rule that counts.
    const parents = this.#conditions.table(relationship.principal, PARENT);
    joins.push({ source: parents.source(), on: from.refersTo(parents, relationship) });
    return { from, joins, where, parentKey: { table: parents, properties: relationship.principalKey } };
  }

  /** Numbers each parent's rows, and keeps those within the limit. Join rows that lead to one target share a number. */
  #pageForEach({ table, properties }: ParentKey, select: SelectNode): SelectNode {
    const { hasLimit, hasOffset } = this.plan;
    const parent = properties.map(
      (property) => operandOf(this.#context.codecOf(property), table.alias, 'key').expression,
    );
    const place = sql`DENSE_RANK() OVER (PARTITION BY ${list(parent)} ORDER BY ${list(select.orderBy!)})`;
    const numbered: SelectNode = {
      ...select,
      columns: [...select.columns, named(place, 'place')],
      orderBy: [],
    };
    const where: Expression[] = [];
    if (hasOffset) where.push(sql`place > ${parameter(this.#position(OFFSET))}`);
    if (hasLimit) where.push(sql`place <= ${parameter(this.#position(LAST_PLACE))}`);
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
    return this.#conditions.matching(this.#table, this.plan.where);
  }

  #order(): OrderBuilder {
    return new OrderBuilder(this.#conditions, this.#table, completeOrder(this.plan));
  }

  #page(): Pick<SelectNode, 'limit' | 'offset'> {
    const { hasLimit, hasOffset } = this.plan;
    return {
      limit: hasLimit ? parameter(this.#position(LIMIT)) : undefined,
      offset: hasOffset ? parameter(this.#position(OFFSET)) : undefined,
    };
  }

  #position(distance: number): number {
    return this.plan.argumentCount + distance;
  }
}

/** The properties of the `ParentKey` in a statement that loads this navigation. */
export function parentKeyPropertiesOf(context: StoreContext, navigation: AnyNavigation): readonly Property[] {
  const { relationship } = navigation;
  const isOnPrincipal = isToPrincipal(navigation) || context.comparesTextLoosely(relationship);
  return isOnPrincipal ? relationship.principalKey : relationship.foreignKey;
}
