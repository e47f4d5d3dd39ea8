import { fitsPrecision } from '../common/decimal';
import { isExact, type DbValue, type PlainValue } from './db-value';
import type { Property } from './model';

export interface SizeProblem {
  readonly rule: 'maxLength' | 'precision';
  /** The rest of a sentence that starts with the property's name. */
  readonly text: string;
}

/** If a value exceeds its property's length or precision, says how. A database might cut the value with no error. */
export function sizeProblem(
  { type, maxLength, precision, scale = 0 }: Property,
  value: NonNullable<DbValue>,
): SizeProblem | undefined {
  // It came from the column, so it fits.
  if (isExact(value)) return undefined;
  if (maxLength !== undefined && isLongerThan(value, maxLength)) {
    return {
      rule: 'maxLength',
      text: `must have at most ${maxLength} ${type === 'binary' ? 'bytes' : 'characters'}`,
    };
  }
  if (type === 'decimal' && precision !== undefined && !fitsPrecision(value as string, precision, scale)) {
    return {
      rule: 'precision',
      text: `must have at most ${precision - scale} digits before the point and ${scale} after it`,
    };
  }
  return undefined;
}

/** Databases count code points. A string never has more of them than its `length`, which is quicker to check. */
function isLongerThan(value: NonNullable<PlainValue>, limit: number): boolean {
  if (typeof value === 'string') return value.length > limit && [...value].length > limit;
  return typeof value === 'object' && value.length > limit;
}
