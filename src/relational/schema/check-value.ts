import { sizeProblem } from '../../model';
import { expectedOf, INVALID, toDbValue } from '../../values/db-value';
import type { Dialect } from '../dialect';
import type { MappedColumn } from './mapped-table';

/** If a default or a seed value cannot be stored in its column, says why. The text is written to follow "but". */
export function valueProblem(column: MappedColumn, value: unknown, dialect: Dialect): string | undefined {
  const dbValue = toDbValue(column.property, value);
  if (dbValue === INVALID) return `it must be ${expectedOf(column.property)}`;
  if (dbValue === null) return column.isNullable ? undefined : 'it cannot be null';
  const tooLarge = sizeProblem(column.property, dbValue);
  return tooLarge ? `it ${tooLarge.text}` : dialect.refuseValue?.(column, dbValue);
}
