import type { EntityType, Property, Relationship } from '../../model/model';
import { bound, boundConstant } from '../../sql/statements/column-codec';
import { equalsAnyRow, rowCountShape } from '../../sql/statements/conditions';
import {
  anyOf,
  isNotTrue,
  list,
  parameter,
  raw,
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

  equalsAnyRow(properties: readonly Property[], rows: RowsArgument): Expression {
    const operands = properties.map((property) =>
      operandOf(this.context.codecOf(property), this.alias, 'equality'),
    );
    return equalsAnyRow(this.context.dialect, operands, rows);
  }

  /** Joins this table, as the relationship's principal, to the table of its dependents. */
  joinTo(dependents: SelectBuilder, { foreignKey, principalKey }: Relationship): Join {
    const on = foreignKey.map(
      (property, position) => sql`${this.#column(principalKey[position]!)} = ${dependents.#column(property)}`,
    );
    return { source: this.table(), on };
  }

  #column(property: Property): Expression {
    return columnOf(this.context.codecOf(property), this.alias);
  }

  #test(test: Test): Expression {
    const { property } = test;
    if (test.kind === 'range') {
      const { expression, comparison } = operandOf(this.context.codecOf(property), this.alias, 'order');
      return sql`${expression} ${raw(test.operator)} ${bound(comparison, test.position)}`;
    }
    const condition = anyOf([
      ...(test.values.count > 0 ? [this.equalsAnyRow([property], test.values)] : []),
      ...(test.hasNull ? [sql`${this.#column(property)} IS NULL`] : []),
    ]);
    return test.isNegated ? isNotTrue(condition) : condition;
  }

  /** Keeps a query of a subclass to the rows of that subclass. */
  #isOfType(): Expression[] {
    const { type, context } = this;
    if (!type.baseType) return [];
    const { expression, comparison } = operandOf(
      context.codecOf(type.discriminator!),
      this.alias,
      'equality',
    );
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
    return `${id} ${rowCountShape(context.dialect, 1, test.values.count)} ${test.hasNull} ${test.isNegated}`;
  });
  const orderShapes = order.map(({ property, isDescending }) => `${context.idOf(property)} ${isDescending}`);
  return `query ${context.idOf(type)} where ${testShapes.join()} order ${orderShapes.join()} ${limit} ${offset}`;
}
