import type { Property } from '../../model';
import { hasFewerDigits } from '../../values/decimal';
import type { ScalarType } from '../../values/scalar-type';

/** For each type, the types that hold all of its values, besides `string`. */
const WIDER: Partial<Record<ScalarType, readonly ScalarType[]>> = {
  boolean: ['int', 'bigint', 'float', 'decimal'],
  int: ['bigint', 'float', 'decimal'],
  bigint: ['decimal'],
  date: ['datetime'],
  string: ['binary'],
};

export function hasOtherType(before: Property, after: Property): boolean {
  return before.type !== after.type || before.isArray !== after.isArray;
}

/** Whether the old property may hold a value that the new one cannot. */
export function mayNotFit(before: Property, after: Property): boolean {
  if (before.columnType !== after.columnType || before.isArray !== after.isArray) return true;
  if (before.type === after.type) return isShorter(before, after) || hasFewerDigits(before, after);
  if (after.isArray || after.maxLength !== undefined || after.precision !== undefined) return true;
  return after.type === 'string' ? before.type === 'binary' : !WIDER[before.type]?.includes(after.type);
}

function isShorter(before: Property, after: Property): boolean {
  return (after.maxLength ?? Infinity) < (before.maxLength ?? Infinity);
}

/** `string(80)`, `decimal(10, 2)` or `int[]`. */
export function typeText({ type, isArray, maxLength, precision, scale, columnType }: Property): string {
  const sizes = [maxLength, precision, scale].filter((size) => size !== undefined);
  const sized = sizes.length > 0 ? `${type}(${sizes.join(', ')})` : type;
  return `${sized}${isArray ? '[]' : ''}${columnType ? ` as ${columnType}` : ''}`;
}
