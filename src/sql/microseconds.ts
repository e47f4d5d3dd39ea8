import type { PlainValue } from '../values/db-value';
import { fractionDigitsOfTime } from '../values/time-of-day';
import { bound, type Binding, type Comparison, type ComparisonPurpose } from './column-codec';
import { sql } from './expressions';
import type { Expression } from './nodes';

/**
 * The comparisons for a timestamp column that holds microseconds. A `Date` stands for a whole millisecond, so a
 * filter tests a range, which an index can still serve.
 *
 * @param instant Sends a `Date` as text that ends in its milliseconds, or in those and a `Z`.
 * @param toMillisecond Drops the microseconds of a column.
 */
export function microsecondComparisons(
  instant: Binding,
  toMillisecond: (column: Expression) => Expression,
): Partial<Record<ComparisonPurpose, Comparison>> {
  const highest: Binding = {
    ...instant,
    encode: (value) => (instant.encode(value) as string).replace(/Z?$/, '999$&'),
  };
  const byMillisecond: Comparison = { ...instant, normalize: toMillisecond };
  return {
    order: { ...instant, highest },
    token: byMillisecond,
    filter: {
      ...byMillisecond,
      matches: (column, position) =>
        sql`${column} BETWEEN ${bound(instant, position)} AND ${bound(highest, position)}`,
    },
  };
}

/** Sends a time for a filter. One with more digits than a server keeps would be rounded, so it is null, which matches nothing. */
export function timeInMicroseconds(time: PlainValue): string | null {
  return fractionDigitsOfTime(time as string) <= 6 ? (time as string) : null;
}
