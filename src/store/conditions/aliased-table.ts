import type { EntityType, Property, Relationship } from '../../model';
import {
  allOf,
  anyOf,
  boundConstant,
  columnOf,
  equalsAnyRow,
  list,
  operandOf,
  refersTo,
  sql,
  tableNode,
  type ColumnCodec,
  type Expression,
  type Operand,
  type TableNode,
} from '../../sql';
import { rowTypeOf } from '../query/members';
import type { StoreContext } from '../store-context';
import type { ListCondition } from './condition';

/** One type's table, under one alias. The table of an `UPDATE` or a `DELETE` may have none. */
export class AliasedTable {
  readonly type: EntityType;

  constructor(
    private readonly context: StoreContext,
    type: EntityType,
    readonly alias?: string,
  ) {
    this.type = rowTypeOf(type);
  }

  source(): TableNode {
    return tableNode(this.context.mapping.tableOf(this.type), this.alias);
  }

  column(property: Property): Expression {
    return columnOf(this.context.codecOf(property), this.alias);
  }

  operands({ properties, purposes }: ListCondition): Operand[] {
    return properties.map((property, at) =>
      operandOf(this.context.codecOf(property), this.alias, purposes[at]!),
    );
  }

  isInList(condition: ListCondition): Expression {
    const { dialect } = this.context;
    const { rows, purposes } = condition;
    const operands = this.operands(condition);
    const narrowing = operands.flatMap(({ codec, column }, index) => {
      if (purposes[index] !== 'filter' && purposes[index] !== 'key') return [];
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
