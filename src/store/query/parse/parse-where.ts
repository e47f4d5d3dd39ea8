import { findMember, isProperty, memberText, type AnyNavigation, type EntityType } from '../../../model';
import { didYouMean } from '../../../util/nearest-name';
import { shown } from '../../../util/text';
import { isObject, isPlainObject } from '../../../util/type-guards';
import { all, ALWAYS, any, not, type Condition } from '../../conditions/condition';
import { invalidQuery } from '../../errors';
import { isToOwned, propertiesInside, staysInRow } from '../members';
import { entriesOf, isRecord } from '../query-arguments';
import { isOneOfEntities } from './entity-values';
import { deeper } from './limits';
import { parseSql } from './parse-sql';
import { LIST_TESTS, parseListTest, parseTests } from './parse-tests';
import { namedMember, type Parsing, type Place } from './parsing';

const OPERATORS = ['$and', '$or', '$not', '$sql'];
const QUANTIFIERS = ['some', 'every', 'none'];

export function parseWhere(parsing: Parsing, { type, allowed }: Place, where: unknown): Condition {
  return where === undefined ? ALWAYS : parseMembers(parsing, { type, allowed, depth: 0 }, where);
}

function parseMembers(parsing: Parsing, place: Place, filter: unknown): Condition {
  const entries = entriesOf(`where on ${place.type.name}`, filter);
  // Each other kind of filter is counted by its tests.
  if (entries.length === 0) parsing.budget.spend('conditions');
  return all(entries.map(([name, value]) => parseMember(parsing, place, name, value)));
}

function parseMember(parsing: Parsing, place: Place, name: string, value: unknown): Condition {
  if (isKeyword(place.type, name, OPERATORS)) return parseOperator(parsing, place, name, value);
  const { member, allowed } = namedMember('where', place, name, OPERATORS);
  if (isProperty(member)) return parseTests(parsing, member, value);
  // A subquery counts twice, because SQLite cannot nest as many of them.
  const inner = {
    type: member.target,
    allowed,
    depth: deeper('where', place.depth, staysInRow(member) ? 1 : 2),
  };
  return member.isCollection
    ? parseCollection(parsing, inner, member, value)
    : parseReference(parsing, inner, member, value);
}

/** A member of the class wins over a keyword of the same name. */
function isKeyword(type: EntityType, name: string, keywords: readonly string[]): boolean {
  return keywords.includes(name) && !findMember(type, name);
}

function parseOperator(parsing: Parsing, place: Place, name: string, value: unknown): Condition {
  if (name === '$sql') {
    return { kind: 'sql', sql: parseSql(parsing, place.type, `$sql on ${place.type.name}`, value) };
  }
  const inner = { ...place, depth: deeper('where', place.depth) };
  if (name === '$not') return not(parseNested(parsing, inner, value));
  if (!Array.isArray(value)) {
    throw invalidQuery(`${name} on ${place.type.name} must be an array of filters, not ${shown(value)}.`);
  }
  if (value.length === 0) parsing.budget.spend('conditions');
  const conditions: Condition[] = [];
  for (const filter of value) conditions.push(parseNested(parsing, inner, filter));
  return name === '$and' ? all(conditions) : any(conditions);
}

/** A filter, or an entity, which stands for its own row. */
function parseNested(parsing: Parsing, place: Place, value: unknown): Condition {
  if (!isEntity(place.type, value)) return parseMembers(parsing, place, value);
  parsing.budget.spend('conditions');
  return isOneOfEntities(parsing, place.type, [value]);
}

/** An owned or keyless object has no identity, so an instance of its class is a filter like any other object. */
function isEntity(type: EntityType, value: unknown): value is object {
  if (type.isOwned || type.isKeyless || !isRecord(value) || isPlainObject(value)) return false;
  const entityClass = type.rootType.class;
  if (entityClass && (value as object) instanceof entityClass) return true;
  throw invalidQuery(
    `A filter on ${type.name} must be a plain object or a ${type.name}, but it is an instance of another class.`,
  );
}

function parseCollection(
  parsing: Parsing,
  place: Place,
  navigation: AnyNavigation,
  value: unknown,
): Condition {
  const subject = `The filter on the collection ${memberText(navigation)}`;
  const advice = 'Write { some: filter }, { every: filter } or { none: filter }.';
  if (!isPlainObject(value)) throw invalidQuery(`${subject} cannot be ${shown(value)}. ${advice}`);
  const names = Object.keys(value);
  if (names.length === 0) throw invalidQuery(`${subject} is empty. ${advice}`);
  const parseQuantifier = (name: string): Condition => {
    if (!QUANTIFIERS.includes(name)) {
      throw invalidQuery(
        `${subject} has no test called ${shown(name)}.${didYouMean(name, QUANTIFIERS)} ${advice}`,
      );
    }
    const condition = parseNested(parsing, place, value[name]);
    if (name === 'every') return not(related(parsing, navigation, not(condition)));
    const some = related(parsing, navigation, condition);
    return name === 'some' ? some : not(some);
  };
  return all(names.map(parseQuantifier));
}

function parseReference(
  parsing: Parsing,
  place: Place,
  navigation: AnyNavigation,
  value: unknown,
): Condition {
  const isOneOf = (values: readonly unknown[]): Condition =>
    refersToOneOf(parsing, place, navigation, values);
  const entries = isPlainObject(value) ? Object.entries(value) : [];
  const isTests = entries.length > 0 && entries.every(([name]) => isKeyword(place.type, name, LIST_TESTS));
  if (!isTests) return isOneOf([value]);
  parsing.budget.spend('conditions', entries.length);
  return all(entries.map(([name, operand]) => parseListTest(parsing, navigation, name, operand, isOneOf)));
}

/** Each of the values is null, an entity or a filter. */
function refersToOneOf(
  parsing: Parsing,
  place: Place,
  navigation: AnyNavigation,
  values: readonly unknown[],
): Condition {
  const entities: object[] = [];
  const matches: Condition[] = [];
  for (const value of values) {
    if (value === null) continue;
    if (!isObject(value)) {
      const takes = place.type.isOwned ? 'an object or null' : `an object, a ${place.type.name} or null`;
      throw invalidQuery(`The filter on ${memberText(navigation)} must be ${takes}, not ${shown(value)}.`);
    }
    if (isEntity(place.type, value)) entities.push(value);
    else matches.push(parseMembers(parsing, place, value));
  }
  if (entities.length > 0) matches.push(isOneOfEntities(parsing, place.type, entities));
  const alternatives = matches.length > 0 ? [related(parsing, navigation, any(matches))] : [];
  if (values.includes(null)) alternatives.push(isAbsent(parsing, navigation));
  return any(alternatives);
}

function related(parsing: Parsing, navigation: AnyNavigation, condition: Condition): Condition {
  parsing.budget.spend(staysInRow(navigation) ? 'conditions' : 'subqueries');
  return staysInRow(navigation) ? condition : { kind: 'related', navigation, condition };
}

function isAbsent(parsing: Parsing, navigation: AnyNavigation): Condition {
  if (!staysInRow(navigation) || !isToOwned(navigation)) return not(related(parsing, navigation, ALWAYS));
  parsing.budget.spend('conditions');
  return all(propertiesInside(navigation.target).map((property) => ({ kind: 'null', property })));
}
