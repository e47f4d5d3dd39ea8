import { didYouMean } from '../../common/nearest-name';
import { namesOf, qualified, quoted, shown } from '../../common/text';
import { isMissing, isPlainObject } from '../../common/values';
import { EXPECTED, INVALID, toDbValue, type DbValue } from '../../model/db-value';
import { memberText } from '../../model/describe';
import { isToInlineType } from '../../model/hierarchy';
import type { EntityType, Property } from '../../model/model';
import { invalidQuery } from '../errors';
import { readStored } from '../../sql/statements/stored-values';

// Options may come straight from a request's JSON, so nothing here trusts the compiler to have checked them.

export function checkOptionNames(call: string, options: unknown, names: readonly string[]): void {
  for (const [name] of entriesOf(`The options of ${call}`, options)) {
    if (names.includes(name)) continue;
    throw invalidQuery(
      `${call} has no option called ${shown(name)}.${didYouMean(name, names)} It takes ${quoted(names)}.`,
    );
  }
}

function entriesOf(subject: string, value: unknown): [string, unknown][] {
  // An array, a Map or a promise would look like an empty filter, which matches every row.
  if (Object.prototype.toString.call(value) === '[object Object]') return Object.entries(value as object);
  throw invalidQuery(`${subject} must be an object of names and values, not ${shown(value)}.`);
}

/** Flattens a `where` or an `orderBy`, with its owned objects, into a list of properties and what it gives for each. */
export function propertiesIn(option: string, type: EntityType, members: unknown): [Property, unknown][] {
  return entriesOf(`${option} on ${type.name}`, members).flatMap(([name, value]): [Property, unknown][] => {
    const property = type.findProperty(name);
    if (property) return [[property, value]];
    const navigation = type.findNavigation(name);
    if (navigation && isToInlineType(navigation)) return propertiesIn(option, navigation.target, value);
    const advice =
      (navigation ?? type.findSkipNavigation(name))
        ? ' It is a navigation: name a foreign key, or write a Kysely query and track() its rows.'
        : didYouMean(name, namesOf(type.properties));
    throw invalidQuery(`${option} names ${shown(name)}, which is not a property of ${type.name}.${advice}`);
  });
}

export function argumentValue(property: Property, value: unknown): DbValue {
  if (value === undefined) {
    throw invalidQuery(
      `The value for ${memberText(property)} is undefined. Pass null to test for null, or leave it out.`,
    );
  }
  const converted = toDbValue(property, value);
  if (converted !== INVALID) return converted;
  const fromText =
    typeof value === 'string' && !property.conversion ? readStored(property, value) : undefined;
  if (fromText !== undefined) return fromText;
  throw invalidQuery(
    `The value for ${memberText(property)} must be ${EXPECTED[property.type]}, not ${shown(value)}.`,
  );
}

export function keyValues(type: EntityType, key: unknown): DbValue[] {
  const parts: unknown[] = Array.isArray(key) ? key : [key];
  const { primaryKey } = type;
  const name = qualified(type, primaryKey);
  if (parts.length !== primaryKey.length) {
    const expected = primaryKey.length === 1 ? 'one value' : `an array of ${primaryKey.length} values`;
    throw invalidQuery(`The key ${name} takes ${expected}, but got ${parts.length}.`);
  }
  return primaryKey.map((property, position) => {
    const part = parts[position];
    if (isMissing(part) || isPlainObject(part) || Array.isArray(part)) {
      throw invalidQuery(
        `The key ${name} cannot be ${shown(part)}. Pass its value; to filter, call findMany().`,
      );
    }
    return argumentValue(property, part);
  });
}

export function checkCount(option: string, value: unknown): number | undefined {
  if (value === undefined || (Number.isSafeInteger(value) && (value as number) >= 0)) {
    return value as number | undefined;
  }
  throw invalidQuery(`${option} must be a whole number from 0 up, not ${shown(value)}.`);
}
