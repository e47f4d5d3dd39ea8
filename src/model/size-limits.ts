import { isExact, plainValueOf, scalarsOf, type DbValue, type PlainValue } from '../values/db-value';
import { fitsPrecision } from '../values/decimal';
import type { Property } from './model';

export interface SizeProblem {
  readonly rule: 'maxLength' | 'precision';
  /** The rest of a sentence that starts with the property's name. */
  readonly text: string;
}

/** If a value exceeds its property's length or precision, says how. A database might cut the value with no error. */
export function sizeProblem(property: Property, value: NonNullable<DbValue>): SizeProblem | undefined {
  // It came from the column, so it fits.
  if (isExact(value)) return undefined;
  if (!property.isArray) return scalarSizeProblem(property, value);
  if (property.maxLength === undefined && property.precision === undefined) return undefined;
  const problem = scalarsOf(property, value)
    .map((item) => scalarSizeProblem(property, item))
    .find(Boolean);
  return problem && { rule: problem.rule, text: `${problem.text} in each item` };
}

/** Whether a value, or each item of an array, is among the property's allowed values. */
export function hasAllowedValues(property: Property, value: NonNullable<DbValue>): boolean {
  const { values } = property;
  return (
    !values ||
    scalarsOf(property, plainValueOf(value)!).every((each) => values.includes(each as string | number))
  );
}

function scalarSizeProblem(
  { type, maxLength, precision, scale = 0 }: Property,
  value: NonNullable<PlainValue>,
): SizeProblem | undefined {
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
