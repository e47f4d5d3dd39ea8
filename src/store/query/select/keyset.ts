// Builds the condition that a row comes after a given row, in an order that ends with the primary key.
import {
  allOf,
  anyOf,
  bound,
  compareInOrder,
  parameter,
  raw,
  sql,
  type ColumnCodec,
  type Expression,
  type QueryDialect,
  type RangeOperator,
} from '../../../sql';
import { isExact, type DbValue } from '../../../values/db-value';
import type { ConditionBuilder } from '../../conditions/condition-builder';
import type { SortKey } from './order-builder';

/** The row to start after: the kind of its value for each sort key, and the position of the first of them among the arguments. */
export interface Cursor {
  readonly values: readonly CursorValue[];
  readonly position: number;
}

/** If comparing rows with this value might disagree with the way in which the database sorts them, says why. */
export function whyCannotResume(
  dialect: QueryDialect,
  codec: ColumnCodec,
  value: DbValue,
): string | undefined {
  if (codec.mapping.storedType === 'json') return 'JSON does not load exactly as it is sorted';
  return value === null ? undefined : dialect.whySortIsInexact?.(codec, value);
}

/** All that a statement's SQL depends on, of one value of a cursor. */
export type CursorValue = 'null' | 'exact' | 'plain';

export function cursorValueOf(value: DbValue): CursorValue {
  return value === null ? 'null' : isExact(value) ? 'exact' : 'plain';
}

/**
 * For the keys `a` and `b`, the condition is `a >= ? AND (a > ? OR b > ?)`. An index on the keys can serve its first
 * part, and it works for any mix of directions.
 */
export class KeysetBuilder {
  constructor(
    private readonly conditions: ConditionBuilder,
    private readonly keys: readonly SortKey[],
    private readonly cursor: Cursor,
  ) {}

  isAfter(index = 0): Expression {
    const isBeyond = this.#isBeyond(index, false);
    if (index === this.keys.length - 1) return isBeyond;
    return allOf([this.#isBeyond(index, true), anyOf([isBeyond, this.isAfter(index + 1)])]);
  }

  #isBeyond(index: number, orEqual: boolean): Expression {
    const { term, value, mayBeNull, nulls } = this.keys[index]!;
    if (this.cursor.values[index] === 'null') {
      if (nulls === 'first') return orEqual ? allOf([]) : sql`${value} IS NOT NULL`;
      return orEqual ? sql`${value} IS NULL` : anyOf([]);
    }
    const operator = `${term.isDescending ? '<' : '>'}${orEqual ? '=' : ''}` as RangeOperator;
    const comparison = this.#compare(index, operator);
    return mayBeNull && nulls === 'last' ? anyOf([comparison, sql`${value} IS NULL`]) : comparison;
  }

  #compare(index: number, operator: RangeOperator): Expression {
    const { codec, table, sorted } = this.keys[index]!;
    const position = this.cursor.position + index;
    const comparedWith = (value: Expression): Expression => sql`${sorted} ${raw(operator)} ${value}`;
    if (!codec) return comparedWith(parameter(position));
    const { order, exact } = codec.comparisons;
    const isExactValue = this.cursor.values[index] === 'exact';
    if (isExactValue && !order.normalize && !exact.normalize) return comparedWith(bound(exact, position));
    if (!isExactValue && order.highest) return comparedWith(this.#storedValue(index, codec));
    return compareInOrder(this.conditions.context.dialect, codec, table.alias, operator, position);
  }

  /**
   * The rows are sorted by more digits than the cursor's value has, such as microseconds. So the value is looked up in
   * the cursor's row. If that row is gone, the next page starts at the first value that it can have had.
   */
  #storedValue(index: number, codec: ColumnCodec): Expression {
    const key = this.keys[index]!;
    const { order } = codec.comparisons;
    const table = this.conditions.table(key.table.type);
    const { dialect } = this.conditions.context;
    const where = this.keys.flatMap((other, at) => {
      const isPrimaryKey = table.type.primaryKey.some((property) => property === other.term.member);
      if (other !== key && !isPrimaryKey) return [];
      const operators: RangeOperator[] = ['>=', '<='];
      return operators.map((operator) =>
        compareInOrder(dialect, other.codec!, table.alias, operator, this.cursor.position + at),
      );
    });
    const column = table.column(codec.mapping.property);
    const [first, fallback] = key.term.isDescending ? [sql`max`, order.highest!] : [sql`min`, order];
    const stored: Expression = {
      kind: 'select',
      columns: [sql`${first}(${column})`],
      from: table.source(),
      where,
    };
    return sql`coalesce(${stored}, ${bound(fallback, this.cursor.position + index)})`;
  }
}
