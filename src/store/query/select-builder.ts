import type { EntityType, Property, Relationship } from '../../model/model';
import { boundConstant, type ColumnCodec } from '../../sql/statements/column-codec';
import { compareInOrder, equalsAnyRow, filterCountShape, refersTo } from '../../sql/statements/conditions';
import {
  anyOf,
  isNotTrue,
  list,
  parameter,
  sql,
  tableNode,
  type RowsArgument,
} from '../../sql/statements/expressions';
import type { Expression, Join, SelectNode } from '../../sql/statements/nodes';
import { columnOf, operandOf } from '../../sql/statements/operand';
import type { StoreContext } from '../store-context';
import { parseOrder, type OrderTerm, type ParsedQuery, type Test } from './parse-query';

/** Builds the parts of a `SELECT` that read one type's table under one alias. */
export class SelectBuilder {
  constructor(
    private readonly context: StoreContext,
    private readonly type: EntityType,
    readonly alias: string,
  ) {}

  query({ tests, order, limit, offset }: ParsedQuery): SelectNode {
    const count = (position?: number): Expression | undefined =>
      position === undefined ? undefined : parameter(position);
    const conditions = tests.map((test) => this.#test(test));
    return {
      ...this.rowsWhere(conditions),
      orderBy: this.#orderBy(order),
      limit: count(limit),
      offset: count(offset),
    };
  }

  /** Selects the type's matching rows, in the order of their keys. */
  rowsWhere(conditions: readonly Expression[]): SelectNode {
    return {
      kind: 'select',
      columns: this.columns(),
      from: this.table(),
      where: [...conditions, ...this.#isOfType()],
      orderBy: this.#orderBy(parseOrder(this.type, [])),
    };
  }

  table(): Expression {
    return tableNode(this.context.mapping.tableOf(this.type), this.alias);
  }

  columns(): Expression[] {
    return this.context.readerOf(this.type).selectList(this.alias).expressions();
  }

  equalsAnyRow(
    properties: readonly Property[],
    rows: RowsArgument,
    purpose: 'key' | 'filter' = 'key',
  ): Expression {
    const operands = properties.map((property) =>
      operandOf(this.context.codecOf(property), this.alias, purpose),
    );
    return equalsAnyRow(this.context.dialect, operands, rows);
  }

  /** Joins this table, as the relationship's principal, to the table of its dependents. */
  joinTo(dependents: SelectBuilder, { foreignKey, principalKey }: Relationship): Join {
    const codecOf = (property: Property): ColumnCodec => this.context.codecOf(property);
    const on = foreignKey.map((property, position) =>
      refersTo(codecOf(property), dependents.alias, codecOf(principalKey[position]!), this.alias),
    );
    return { source: this.table(), on };
  }

  /** Selects the dependents of the principals that have those keys. */
  dependentsOf(relationship: Relationship, keys: RowsArgument): SelectNode {
    if (!this.context.comparesTextLoosely(relationship)) {
      return this.rowsWhere([this.equalsAnyRow(relationship.foreignKey, keys)]);
    }
    // The foreign key's column may compare text otherwise than the key's, and it is the key's rule that counts.
    const principals = new SelectBuilder(this.context, relationship.principal, `${this.alias}k`);
    return {
      ...this.rowsWhere([principals.equalsAnyRow(relationship.principalKey, keys)]),
      joins: [principals.joinTo(this, relationship)],
    };
  }

  #column(property: Property): Expression {
    return columnOf(this.context.codecOf(property), this.alias);
  }

  #test(test: Test): Expression {
    const { property } = test;
    if (test.kind === 'range') {
      return compareInOrder(this.context.codecOf(property), this.alias, test.operator, test.position);
    }
    const condition = anyOf([
      ...(test.values.count > 0 ? [this.equalsAnyRow([property], test.values, 'filter')] : []),
      ...(test.hasNull ? [sql`${this.#column(property)} IS NULL`] : []),
    ]);
    return test.isNegated ? isNotTrue(condition) : condition;
  }

  /** Keeps a query of a subclass to the rows of that subclass. */
  #isOfType(): Expression[] {
    const { type, context } = this;
    if (!type.baseType) return [];
    const { expression, comparison } = operandOf(context.codecOf(type.discriminator!), this.alias, 'key');
    const values = [...context.readerOf(type).classes.keys()].map((value) =>
      boundConstant(comparison, value as string | number),
    );
    return [values.length > 0 ? sql`${expression} IN (${list(values)})` : anyOf([])];
  }

  #orderBy(terms: readonly OrderTerm[]): Expression[] {
    return terms.map(({ property, isDescending }) => {
      const { expression } = operandOf(this.context.codecOf(property), this.alias, 'order');
      return isDescending ? sql`${expression} DESC` : sql`${expression} ASC`;
    });
  }
}

/** Text that is equal for two queries only if they have the same SQL. */
export function shapeOfQuery(
  context: StoreContext,
  { type, tests, order, limit, offset }: ParsedQuery,
): string {
  const testShapes = tests.map((test) => {
    const id = context.idOf(test.property);
    if (test.kind === 'range') return id + test.operator;
    return `${id} ${filterCountShape(context.dialect, context.codecOf(test.property), test.values.count)} ${test.hasNull} ${test.isNegated}`;
  });
  const orderShapes = order.map(({ property, isDescending }) => `${context.idOf(property)} ${isDescending}`);
  return `query ${context.idOf(type)} where ${testShapes.join()} order ${orderShapes.join()} ${limit} ${offset}`;
}
