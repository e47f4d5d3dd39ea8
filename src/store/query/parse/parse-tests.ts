// Parses the filter on one property: a value, null, or an object of tests such as `{ gte: 4 }`.
import { memberText, type Member, type Property } from '../../../model';
import type { RangeOperator, TextTest } from '../../../sql';
import { didYouMean } from '../../../util/nearest-name';
import { quoted, shown } from '../../../util/text';
import { isPlainObject } from '../../../util/type-guards';
import type { DbValue } from '../../../values/db-value';
import { all, any, inList, not, type Condition } from '../../conditions/condition';
import { invalidQuery } from '../../errors';
import { argumentValue, flagValue } from '../query-arguments';
import { addArgument, type Parsing } from './parsing';

export const LIST_TESTS = ['eq', 'ne', 'in', 'notIn'];
const TEXT_TESTS = ['contains', 'startsWith', 'endsWith'];
const RANGE_OPERATORS = new Map<string, RangeOperator>([
  ['gt', '>'],
  ['gte', '>='],
  ['lt', '<'],
  ['lte', '<='],
]);
const TEST_NAMES = [...LIST_TESTS, ...RANGE_OPERATORS.keys(), ...TEXT_TESTS];

export function parseTests(parsing: Parsing, property: Property, filter: unknown): Condition {
  if (!isPlainObject(filter)) return parseTest(parsing, property, 'eq', filter, false);
  const names = Object.keys(filter).filter((name) => name !== 'ignoreCase');
  if (names.length === 0) {
    throw invalidQuery(`The filter on ${memberText(property)} is empty. Give it a test, or leave it out.`);
  }
  const ignoresCase = filter.ignoreCase !== undefined && checkIgnoreCase(property, filter.ignoreCase, names);
  return all(names.map((name) => parseTest(parsing, property, name, filter[name], ignoresCase)));
}

function checkIgnoreCase(property: Property, given: unknown, names: readonly string[]): boolean {
  const subject = `ignoreCase on ${memberText(property)}`;
  const flag = flagValue(given);
  if (flag === undefined) throw invalidQuery(`${subject} must be true or false, not ${shown(given)}.`);
  if (!flag) return false;
  checkIsText('ignoreCase', property);
  if (names.some((name) => name === 'eq' || TEXT_TESTS.includes(name))) return true;
  throw invalidQuery(`${subject} works only beside eq, contains, startsWith or endsWith.`);
}

function parseTest(
  parsing: Parsing,
  property: Property,
  name: string,
  operand: unknown,
  ignoresCase: boolean,
): Condition {
  parsing.budget.spend('conditions');
  if (TEXT_TESTS.includes(name) || (name === 'eq' && ignoresCase && operand !== null)) {
    return parseText(parsing, property, name as TextTest['test'], operand, ignoresCase);
  }
  if (LIST_TESTS.includes(name)) {
    return parseListTest(parsing, property, name, operand, (values) => isOneOf(parsing, property, values));
  }
  if (RANGE_OPERATORS.has(name)) return parseRange(parsing, property, name, operand);
  const advice = `${didYouMean(name, [...TEST_NAMES, 'ignoreCase'])} The tests are ${quoted(TEST_NAMES)}. To compare with an object, write { eq: … }.`;
  throw invalidQuery(`The filter on ${memberText(property)} has no test called ${shown(name)}.${advice}`);
}

/** `eq`, `ne`, `in` or `notIn`. `matchesOneOf` makes the condition that the member has one of the values. */
export function parseListTest(
  { budget }: Parsing,
  member: Member,
  name: string,
  operand: unknown,
  matchesOneOf: (values: readonly unknown[]) => Condition,
): Condition {
  if (name === 'eq') return matchesOneOf([operand]);
  if (name === 'ne') return not(matchesOneOf([operand]));
  if (!Array.isArray(operand)) {
    throw invalidQuery(`${name} on ${memberText(member)} must be an array, not ${shown(operand)}.`);
  }
  budget.spend('values', operand.length);
  return name === 'in' ? matchesOneOf(operand) : not(matchesOneOf(operand));
}

function isOneOf(parsing: Parsing, property: Property, values: readonly unknown[]): Condition {
  const rows: DbValue[][] = [];
  for (const given of values) {
    const value = argumentValue(property, given);
    if (value !== null) rows.push([value]);
  }
  const alternatives: Condition[] = [];
  if (rows.length > 0) {
    const argument = { position: addArgument(parsing, rows), count: rows.length };
    alternatives.push(inList([property], argument, 'filter'));
  }
  if (rows.length < values.length) alternatives.push({ kind: 'null', property });
  return any(alternatives);
}

function parseRange(parsing: Parsing, property: Property, name: string, operand: unknown): Condition {
  const value = argumentValue(property, operand);
  if (value === null) throw invalidQuery(`${name} on ${memberText(property)} cannot be null. Use eq or ne.`);
  return {
    kind: 'range',
    property,
    operator: RANGE_OPERATORS.get(name)!,
    position: addArgument(parsing, value),
  };
}

function parseText(
  parsing: Parsing,
  property: Property,
  test: TextTest['test'],
  operand: unknown,
  ignoresCase: boolean,
): Condition {
  checkIsText(test, property);
  if (typeof operand !== 'string') {
    throw invalidQuery(`${test} on ${memberText(property)} must be a string, not ${shown(operand)}.`);
  }
  if (operand === '' && test !== 'eq') return not({ kind: 'null', property });
  return { kind: 'text', property, test, ignoresCase, position: addArgument(parsing, operand) };
}

function checkIsText(name: string, property: Property): void {
  const { type, conversion, isArray } = property;
  if (type === 'string' && !conversion && !isArray) return;
  const problem = conversion ? 'has a conversion' : isArray ? 'is an array' : `is of the type ${type}`;
  throw invalidQuery(
    `${name} needs a string property with no conversion, but ${memberText(property)} ${problem}. Use eq or in.`,
  );
}
