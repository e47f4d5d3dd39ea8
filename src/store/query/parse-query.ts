import { didYouMean } from '../../common/nearest-name';
import { quoted, shown } from '../../common/text';
import { isPlainObject } from '../../common/values';
import { memberText } from '../../model/describe';
import type { EntityType, Property } from '../../model/model';
import type { RangeOperator } from '../../sql/statements/conditions';
import type { RowsArgument } from '../../sql/statements/expressions';
import { invalidQuery } from '../errors';
import { argumentValue, checkCount, propertiesIn } from './query-arguments';

/** The options that choose a query's rows, as the caller gave them. */
export interface Selection {
  readonly where?: unknown;
  readonly orderBy?: unknown;
  readonly limit?: unknown;
  readonly offset?: unknown;
}

/** A query whose options have been checked. Its values are kept apart in `args`, so the rest is its shape. */
export interface ParsedQuery {
  readonly type: EntityType;
  readonly tests: readonly Test[];
  readonly order: readonly OrderTerm[];
  /** The positions of the limit and the offset in `args`. */
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  readonly args: readonly unknown[];
}

export type Test = ListTest | RangeTest;

/** `eq`, `ne`, `in` or `notIn`. */
export interface ListTest {
  readonly kind: 'list';
  readonly property: Property;
  /** The values that are not null. */
  readonly values: RowsArgument;
  readonly hasNull: boolean;
  readonly isNegated: boolean;
}

/** `gt`, `gte`, `lt` or `lte`. */
export interface RangeTest {
  readonly kind: 'range';
  readonly property: Property;
  readonly operator: RangeOperator;
  /** The position of the value in `args`. */
  readonly position: number;
}

export interface OrderTerm {
  readonly property: Property;
  readonly isDescending: boolean;
}

const RANGE_OPERATORS = new Map<string, RangeOperator>([
  ['gt', '>'],
  ['gte', '>='],
  ['lt', '<'],
  ['lte', '<='],
]);
const TEST_NAMES = ['eq', 'ne', 'in', 'notIn', ...RANGE_OPERATORS.keys()];

export function parseQuery(
  type: EntityType,
  { where = {}, orderBy = [], limit, offset }: Selection,
): ParsedQuery {
  const args: unknown[] = [];
  const positionOf = (count: number | undefined): number | undefined =>
    count === undefined ? undefined : args.push(count) - 1;
  return {
    type,
    tests: propertiesIn('where', type, where).flatMap(([property, filter]) =>
      parseFilter(property, filter, args),
    ),
    order: parseOrder(type, orderBy),
    limit: positionOf(checkCount('limit', limit)),
    offset: positionOf(checkCount('offset', offset)),
    args,
  };
}

function parseFilter(property: Property, filter: unknown, args: unknown[]): Test[] {
  const tests = isPlainObject(filter) ? Object.entries(filter) : [['eq', filter] as const];
  if (tests.length === 0) {
    throw invalidQuery(`The filter on ${memberText(property)} is empty. Give it a test, or leave it out.`);
  }
  return tests.map(([name, operand]) =>
    RANGE_OPERATORS.has(name)
      ? parseRange(property, name, operand, args)
      : parseList(property, name, operand, args),
  );
}

function parseRange(property: Property, name: string, operand: unknown, args: unknown[]): RangeTest {
  const value = argumentValue(property, operand);
  if (value === null) throw invalidQuery(`${name} on ${memberText(property)} cannot be null. Use eq or ne.`);
  return { kind: 'range', property, operator: RANGE_OPERATORS.get(name)!, position: args.push(value) - 1 };
}

function parseList(property: Property, name: string, operand: unknown, args: unknown[]): ListTest {
  if (!TEST_NAMES.includes(name)) {
    const advice = `${didYouMean(name, TEST_NAMES)} The tests are ${quoted(TEST_NAMES)}. To compare with an object, write { eq: … }.`;
    throw invalidQuery(`The filter on ${memberText(property)} has no test called ${shown(name)}.${advice}`);
  }
  const given = name === 'eq' || name === 'ne' ? [operand] : operand;
  if (!Array.isArray(given)) {
    throw invalidQuery(`${name} on ${memberText(property)} must be an array, not ${shown(operand)}.`);
  }
  const rows = Array.from(given, (value) => [argumentValue(property, value)]).filter(
    ([value]) => value !== null,
  );
  return {
    kind: 'list',
    property,
    values: { position: args.push(rows) - 1, count: rows.length },
    hasNull: rows.length < given.length,
    isNegated: name === 'ne' || name === 'notIn',
  };
}

/** The primary key is added at the end, so that rows with equal values always come in the same order. */
export function parseOrder(type: EntityType, orderBy: unknown): OrderTerm[] {
  const directions = new Map([orderBy].flat().flatMap((members) => propertiesIn('orderBy', type, members)));
  for (const property of type.primaryKey) {
    if (!directions.has(property)) directions.set(property, 'asc');
  }
  return [...directions].map(([property, direction]) => {
    if (direction === 'asc' || direction === 'desc') return { property, isDescending: direction === 'desc' };
    throw invalidQuery(
      `orderBy on ${memberText(property)} must be 'asc' or 'desc', not ${shown(direction)}.`,
    );
  });
}
