import { phrases } from '../introspection';
import type { MappedColumn } from '../relational';
import { failsToConvert, isTooLong, routeOf, type Conversions } from './conversions';
import { realColumn, type Obstacle, type SchemaChange } from './schema-change';
import { allOf, inTurn, isNotTrue } from './sql-text';

/** The values that would not come through a change as they are. */
export function conversionObstacles(change: SchemaChange, conversions: Conversions): Obstacle[] {
  return change.transfers.flatMap((transfer) => {
    const [from, to] = [realColumn(change, transfer.from), realColumn(change, transfer.to)];
    const testsOf = (value: string): ConversionTest[] => conversionTests(conversions, value, from, to);
    return testsOf('value').map(({ reason }, position): Obstacle => {
      const where = (value: string): string =>
        allOf([
          transfer.replaced && `${value} NOT IN (${transfer.replaced.join(', ')})`,
          testsOf(value)[position]!.condition,
        ]);
      return {
        table: transfer.table,
        about: change.titles.ofColumn(to),
        reason,
        where: (row) => where(row.column(from)),
      };
    });
  });
}

export interface ConversionTest {
  readonly reason: 'conversion' | 'too-long';
  readonly condition: string;
}

/** The ways in which a column's value may fail to become a value of another column. Often there are none. */
export function conversionTests(
  conversions: Conversions,
  value: string,
  from: MappedColumn,
  to: MappedColumn,
): ConversionTest[] {
  const [failure, tooLong] = [
    failsToConvert(conversions, value, from, to),
    isTooLong(conversions, value, from, to),
  ];
  const tests: ConversionTest[] = [];
  // A value that is too long would not come back either, but is counted only once.
  const fitsLength = tooLong !== undefined && routeOf(from, to) === 'direct' ? isNotTrue(tooLong) : undefined;
  if (failure !== undefined) {
    tests.push({
      reason: 'conversion',
      condition: phrases(`${value} IS NOT NULL`, fitsLength, failure).join(' AND '),
    });
  }
  if (tooLong === undefined) return tests;
  const needsConverting = failure !== undefined && fitsLength === undefined;
  return [
    ...tests,
    { reason: 'too-long', condition: needsConverting ? inTurn(isNotTrue(failure), tooLong) : tooLong },
  ];
}
