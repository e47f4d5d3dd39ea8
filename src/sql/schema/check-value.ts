import { EXPECTED, INVALID, toDbValue, type DbValue } from '../../model/db-value';
import { sizeProblem } from '../../model/size-limits';
import type { Dialect } from '../dialect';
import type { Column } from './relational-schema';

/** Says why a value cannot be written into a column, if it cannot. The text follows "but". */
export function cellProblem(column: Column, value: unknown, dialect: Dialect): string | undefined {
  const cell = toDbValue(column.property, value);
  if (cell === INVALID) return `it must be ${EXPECTED[column.type]}`;
  if (cell === null) return column.isNullable ? undefined : 'it cannot be null';
  const tooLarge = sizeProblem(column.property, cell);
  return tooLarge ? `it ${tooLarge.text}` : dialect.refuseValue?.(column, cell);
}

export function literalOf(column: Column, cell: DbValue, dialect: Dialect): string {
  return cell === null ? 'NULL' : dialect.literal(column.type, cell);
}
