import { bound, type ColumnCodec, type Comparison, type ComparisonPurpose } from './column-codec';
import { columnNode, list, sql } from './expressions';
import type { ColumnNode, Expression } from './nodes';

/** A column, made ready to be compared with values. */
export interface Operand {
  readonly codec: ColumnCodec;
  readonly comparison: Comparison;
  /** The column's side of the comparison. */
  readonly expression: Expression;
}

export function columnOf({ mapping }: ColumnCodec, alias?: string): ColumnNode {
  return columnNode(mapping.column.name, alias);
}

export function operandOf(
  codec: ColumnCodec,
  alias: string | undefined,
  purpose: ComparisonPurpose,
): Operand {
  const comparison = codec.comparison(purpose);
  const column = columnOf(codec, alias);
  return { codec, comparison, expression: comparison.normalize?.(column) ?? column };
}

/** `(a, b)`: the columns' side of a comparison of rows. */
export function operandRow(operands: readonly Operand[]): Expression {
  return sql`(${list(operands.map(({ expression }) => expression))})`;
}

/** `(?, ?)`: the values' side of a comparison of rows. */
export function boundRow(operands: readonly Operand[]): Expression {
  return sql`(${list(operands.map(({ comparison }, position) => bound(comparison, position)))})`;
}
