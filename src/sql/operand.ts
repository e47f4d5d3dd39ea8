import { bound, type ColumnCodec, type Comparison, type ComparisonPurpose } from './column-codec';
import { list, sql } from './expressions';
import type { ColumnNode, Expression } from './nodes';

/** A column, made ready to be compared with values. */
export interface Operand {
  readonly codec: ColumnCodec;
  readonly comparison: Comparison;
  readonly column: Expression;
  /** The column's side of the comparison. */
  readonly expression: Expression;
}

export function columnOf({ mapping, needsUtc }: ColumnCodec, alias?: string): ColumnNode {
  return { kind: 'column', alias, name: mapping.name, needsUtc };
}

export function operandOf(
  codec: ColumnCodec,
  alias: string | undefined,
  purpose: ComparisonPurpose,
): Operand {
  const comparison = codec.comparisons[purpose];
  const column = columnOf(codec, alias);
  return { codec, comparison, column, expression: comparison.normalize?.(column) ?? column };
}

/** `(a, b)`: the columns' side of a comparison of rows. */
export function operandRow(operands: readonly Operand[]): Expression {
  return sql`(${list(operands.map(({ expression }) => expression))})`;
}

/** `(?, ?)`: the values' side of a comparison of rows. */
export function boundRow(operands: readonly Operand[]): Expression {
  return sql`(${list(operands.map(({ comparison }, position) => bound(comparison, position)))})`;
}
