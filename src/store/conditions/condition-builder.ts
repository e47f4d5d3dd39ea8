import {
  isKindOf,
  isSkipNavigation,
  isToPrincipal,
  type AnyNavigation,
  type EntityType,
  type Property,
  type Relationship,
  type SkipNavigation,
} from '../../model';
import {
  allOf,
  anyOf,
  compareInOrder,
  isNotTrue,
  list,
  sql,
  type Expression,
  type Join,
  type SelectNode,
} from '../../sql';
import type { StoreContext } from '../store-context';
import { AliasedTable } from './aliased-table';
import {
  ALWAYS,
  type Condition,
  type RangeCondition,
  type RelatedCondition,
  type TypeFilter,
} from './condition';
import { buildUserSql } from './user-sql';

/**
 * A database tries many plans for each `EXISTS`, such as joins in every order. With dozens of tables that takes minutes.
 * So after this many tables, a subquery is written as a single value, which has one plan.
 */
const MOST_JOINED_TABLES = 8;

/** The rows that a navigation leads to from one row, as the parts of a subquery. */
interface RelatedRows {
  /** For a many-to-many, the join table. */
  readonly from: AliasedTable;
  readonly target: AliasedTable;
  readonly joins: readonly Join[];
  readonly where: readonly Expression[];
}

/**
 * Turns the conditions of one statement into SQL. Where a condition does not hold, its SQL may be false or null.
 * `AND`, `OR` and `WHERE` treat those alike, and a negation is written so that it does too.
 */
export class ConditionBuilder {
  #aliasCount = 0;
  /** The query filters that are being built. One that leads back to its own class is not applied there again. */
  readonly #activeFilters = new Set<TypeFilter>();

  constructor(
    readonly context: StoreContext,
    private readonly filters: readonly TypeFilter[] = [],
  ) {}

  table(type: EntityType, alias = `s${++this.#aliasCount}`): AliasedTable {
    return new AliasedTable(this.context, type, alias);
  }

  /** The conditions that a row matches, is of the table's class, and is not hidden by a query filter. */
  matching(table: AliasedTable, condition: Condition = ALWAYS): Expression[] {
    const conditions = condition === ALWAYS ? [] : [this.build(table, condition)];
    if (table.type.baseType) conditions.push(table.isOfType(table.type));
    for (const filter of this.filters) conditions.push(...this.#filter(table, filter));
    return conditions;
  }

  /** How many matching rows a collection has. */
  count(table: AliasedTable, navigation: AnyNavigation, condition: Condition): Expression {
    const { from, joins, where } = this.related(table, navigation, condition);
    const once = isSkipNavigation(navigation) ? this.isFirstOfPair(from, navigation) : [];
    return {
      kind: 'select',
      columns: [sql`count(*)`],
      from: from.source(),
      joins,
      where: [...where, ...once],
    };
  }

  related(table: AliasedTable, navigation: AnyNavigation, condition: Condition): RelatedRows {
    const { relationship } = navigation;
    const target = this.table(navigation.target);
    const matching = this.matching(target, condition);
    if (!isSkipNavigation(navigation)) {
      const [dependent, principal] = isToPrincipal(navigation) ? [table, target] : [target, table];
      return {
        from: target,
        target,
        joins: [],
        where: [...dependent.refersTo(principal, relationship), ...matching],
      };
    }
    const join = this.table(navigation.joinEntityType);
    return {
      from: join,
      target,
      joins: [{ source: target.source(), on: join.refersTo(target, navigation.targetRelationship) }],
      where: [...join.refersTo(table, relationship), ...this.matching(join), ...matching],
    };
  }

  /** A collection holds each target once, even if several join rows lead to it. This keeps the first of those rows. */
  isFirstOfPair(join: AliasedTable, navigation: SkipNavigation): Expression[] {
    if (!mayRepeatPairs(navigation)) return [];
    const { relationship, targetRelationship, joinEntityType } = navigation;
    const earlier = this.table(joinEntityType);
    const keyOf = (table: AliasedTable): Expression =>
      list(joinEntityType.primaryKey.map((part) => table.column(part)));
    const where = [
      ...[...relationship.foreignKey, ...targetRelationship.foreignKey].map(
        (property) => sql`${earlier.column(property)} = ${join.column(property)}`,
      ),
      sql`(${keyOf(earlier)}) < (${keyOf(join)})`,
      ...this.matching(earlier),
    ];
    return [sql`NOT EXISTS ${{ kind: 'select', columns: [sql`1`], from: earlier.source(), where }}`];
  }

  build(table: AliasedTable, condition: Condition): Expression {
    switch (condition.kind) {
      case 'all':
        return allOf(condition.conditions.map((each) => this.build(table, each)));
      case 'any':
        return anyOf(condition.conditions.map((each) => this.build(table, each)));
      case 'not':
        return this.#negation(table, condition.condition);
      case 'null':
        return sql`${table.column(condition.property)} IS NULL`;
      case 'class':
        return table.isOfType(condition.type);
      case 'unindexed':
        return sql`(${this.build(table, condition.condition)}) IS TRUE`;
      case 'sql':
        return buildUserSql(this.context, table, condition.sql);
      case 'list':
        return table.isInList(condition);
      case 'range':
        return this.#range(table, condition);
      case 'text':
        return this.context.dialect.testText(
          this.context.codecOf(condition.property),
          table.column(condition.property),
          condition,
        );
      case 'related':
        return allOf([...this.#foreignKeyTest(table, condition), this.#exists(table, condition, true)]);
    }
  }

  /** Two kinds of condition are never null. They have a negation of their own, which databases plan better. */
  #negation(table: AliasedTable, condition: Condition): Expression {
    if (condition.kind === 'related') return this.#exists(table, condition, false);
    if (condition.kind === 'null') return sql`${table.column(condition.property)} IS NOT NULL`;
    return isNotTrue(this.build(table, condition));
  }

  #range(table: AliasedTable, { property, operator, position }: RangeCondition): Expression {
    return compareInOrder(
      this.context.dialect,
      this.context.codecOf(property),
      table.alias,
      operator,
      position,
    );
  }

  #exists(table: AliasedTable, { navigation, condition }: RelatedCondition, isWanted: boolean): Expression {
    const mayBeJoined = this.#aliasCount < MOST_JOINED_TABLES;
    const { from, joins, where } = this.related(table, navigation, condition);
    const rows: SelectNode = { kind: 'select', columns: [sql`1`], from: from.source(), joins, where };
    if (mayBeJoined) return isWanted ? sql`EXISTS ${rows}` : sql`NOT EXISTS ${rows}`;
    const firstRow = { ...rows, limit: sql`1` };
    return isWanted ? sql`${firstRow} IS NOT NULL` : sql`${firstRow} IS NULL`;
  }

  /** A filter on a principal's key is repeated on the foreign key, so that the foreign key's index can serve it. */
  #foreignKeyTest(table: AliasedTable, { navigation, condition }: RelatedCondition): Expression[] {
    const { relationship } = navigation;
    const { foreignKey, principalKey } = relationship;
    if (!isToPrincipal(navigation) || condition.kind !== 'list') return [];
    const properties = condition.properties.map((property) => foreignKey[principalKey.indexOf(property)]);
    if (!properties.every((each) => each !== undefined) || !this.#comparesAlike(relationship)) return [];
    return [table.isInList({ ...condition, properties })];
  }

  /** Whether a foreign key equals a value exactly when the key that it refers to does. */
  #comparesAlike(relationship: Relationship): boolean {
    const { foreignKey, principalKey } = relationship;
    const typeOf = (property: Property): string => this.context.codecOf(property).live.storeType;
    const haveSameTypes = foreignKey.every((property, at) => typeOf(property) === typeOf(principalKey[at]!));
    return haveSameTypes && !this.context.comparesTextLoosely(relationship);
  }

  #filter(table: AliasedTable, filter: TypeFilter): Expression[] {
    const coversEveryRow = isKindOf(table.type, filter.type);
    if (this.#activeFilters.has(filter) || !(coversEveryRow || isKindOf(filter.type, table.type))) return [];
    this.#activeFilters.add(filter);
    const condition = this.build(table, filter.condition);
    this.#activeFilters.delete(filter);
    return [coversEveryRow ? condition : anyOf([isNotTrue(table.isOfType(filter.type)), condition])];
  }
}

/** Whether two join rows can link the same pair, as they can if the join class has a key of its own. */
export function mayRepeatPairs({
  joinEntityType,
  relationship,
  targetRelationship,
}: SkipNavigation): boolean {
  const pair = [...relationship.foreignKey, ...targetRelationship.foreignKey];
  return !joinEntityType.keys.some(({ properties }) =>
    properties.every((property) => pair.includes(property)),
  );
}
