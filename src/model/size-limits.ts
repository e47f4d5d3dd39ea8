import { fitsPrecision } from '../common/decimal';
import type { DbValue } from './db-value';
import type { Property } from './model';

export interface SizeProblem {
  readonly rule: 'maxLength' | 'precision';
  /** Follows the property's name. */
  readonly text: string;
}

/** Says how a value passes its property's length or precision, if it does. A database might cut it in silence. */
export function sizeProblem(
  { type, maxLength, precision, scale = 0 }: Property,
  cell: NonNullable<DbValue>,
): SizeProblem | undefined {
  if (maxLength !== undefined && isLongerThan(cell, maxLength)) {
    return {
      rule: 'maxLength',
      text: `must have at most ${maxLength} ${type === 'binary' ? 'bytes' : 'characters'}`,
    };
  }
  if (type === 'decimal' && precision !== undefined && !fitsPrecision(cell as string, precision, scale)) {
    return {
      rule: 'precision',
      text: `must have at most ${precision - scale} digits before the point and ${scale} after it`,
    };
  }
  return undefined;
}

/** Databases count a string's code points, of which it has no more than its length. */
function isLongerThan(cell: NonNullable<DbValue>, limit: number): boolean {
  if (typeof cell === 'string') return cell.length > limit && [...cell].length > limit;
  return typeof cell === 'object' && cell.length > limit;
}
