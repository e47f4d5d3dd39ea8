import type { EntityType, Property, Relationship } from '../../../model/model';
import { boundConstant, type ColumnCodec } from '../../../sql/column-codec';
import { equalsAnyRow, refersTo } from '../../../sql/conditions';
import { allOf, anyOf, list, sql, tableNode, type RowsArgument } from '../../../sql/expressions';
import type { Expression } from '../../../sql/nodes';
import { columnOf, operandOf } from '../../../sql/operand';
import type { StoreContext } from '../../store-context';
import { rowTypeOf } from '../members';

/** One type's table, under one alias of a `SELECT`. */
export class AliasedTable {
  readonly type: EntityType;

  constructor(
    private readonly context: StoreContext,
    type: EntityType,
    readonly alias: string,
  ) {
    this.type = rowTypeOf(type);
  }

  source(): Expression {
    return tableNode(this.context.mapping.tableOf(this.type), this.alias);
  }

  column(property: Property): Expression {
    return columnOf(this.context.codecOf(property), this.alias);
  }

  equalsAnyRow(properties: readonly Property[], rows: RowsArgument, purpose: 'key' | 'filter'): Expression {
    const { dialect } = this.context;
    const operands = properties.map((property) =>
      operandOf(this.context.codecOf(property), this.alias, purpose),
    );
    const narrowing = operands.flatMap(({ codec, column }, index) => {
      const values = { position: rows.position, valuesIn: (all: never[][]) => all.map((row) => row[index]!) };
      return dialect.narrowByIndex?.(codec, column, values, 'both') ?? [];
    });
    return allOf([...narrowing, equalsAnyRow(dialect, operands, rows)]);
  }

  /** The conditions under which a row of this table, as a dependent, refers to a row of the other. */
  refersTo(principals: AliasedTable, { foreignKey, principalKey }: Relationship): Expression[] {
    const codecOf = (property: Property): ColumnCodec => this.context.codecOf(property);
    return foreignKey.map((property, position) =>
      refersTo(codecOf(property), this.alias, codecOf(principalKey[position]!), principals.alias),
    );
  }

  /** Holds for the rows of a subclass. */
  isOfType(type: EntityType): Expression {
    const { context } = this;
    const { expression, comparison } = operandOf(context.codecOf(type.discriminator!), this.alias, 'key');
    const values = [...context.readerOf(type).classes.keys()].map((value) =>
      boundConstant(comparison, value as string | number),
    );
    return values.length > 0 ? sql`${expression} IN (${list(values)})` : anyOf([]);
  }
}
