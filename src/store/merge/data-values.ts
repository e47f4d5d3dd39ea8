import type { NavigationBase, Property } from '../../model';
import { readMember } from '../../util/members';
import { shown } from '../../util/text';
import { isCollection, isMissing, isObject } from '../../util/type-guards';
import { INVALID, keyOfDbValues, tryToDbValue, type DbValue } from '../../values/db-value';
import { readStored } from '../../values/stored-values';
import { invalidQuery, type QueryError } from '../errors';
import { expectedValueOf, readConvertedText, tryFromDbValue } from '../query/converted-values';

/** A value from the data, in the form that its member takes and in the form that its column takes. */
export interface DataValue {
  readonly member: unknown;
  readonly dbValue: DbValue;
}

/** `path` is where in the data the problem is, such as `Blog.posts[2].title`. */
export function refusal(path: string, problem: string): QueryError {
  return invalidQuery(`merge() changed nothing, because ${path} ${problem}.`);
}

export function cannotBeCleared(path: string): QueryError {
  return refusal(path, 'is null, but the relationship is required. To delete the row, call remove()');
}

export function expectObject(path: string, value: unknown): object {
  if (Object.prototype.toString.call(value) === '[object Object]') return value as object;
  throw refusal(path, `must be an object, not ${shown(value)}`);
}

export function expectList(path: string, value: unknown): unknown[] {
  if (isCollection(value)) return [...value];
  throw refusal(path, `must be an array, not ${shown(value)}. To empty the collection, pass []`);
}

/** Reads a value that is present. JSON has no dates and no bigints, so text is accepted where it has only one meaning. */
export function readDataValue(path: string, property: Property, value: unknown): DataValue {
  if (value === null) return { member: null, dbValue: null };
  let dbValue: DbValue | typeof INVALID = tryToDbValue(property, value);
  if (dbValue === INVALID && typeof value === 'string') dbValue = readText(property, value);
  // Converting back gives the member an object of the right class, which it does not share with the data.
  const member = dbValue === INVALID ? INVALID : tryFromDbValue(property, dbValue);
  if (dbValue === INVALID || member === INVALID) {
    throw refusal(path, `must be ${expectedValueOf(property)}, not ${shown(value)}`);
  }
  return { member: !isObject(value) && typeof member === typeof value ? value : member, dbValue };
}

function readText(property: Property, text: string): DbValue | typeof INVALID {
  if (!property.conversion || property.type === 'datetime') return readStored(property, text) ?? INVALID;
  const stored = readConvertedText(property, text);
  if (stored !== undefined) return stored;
  // The member may be a Date that the conversion stores in another form.
  const instant = readStored({ ...property, type: 'datetime' }, text);
  return instant === undefined ? INVALID : tryToDbValue(property, new Date(instant as number));
}

/** What an object's member holds, as its column would. `undefined` if it has no valid value. */
export function memberDbValue(property: Property, member: unknown): DbValue | undefined {
  const value = member === undefined ? INVALID : tryToDbValue(property, member);
  return value === INVALID ? undefined : value;
}

export function ownDbValue(object: object, property: Property): DbValue | undefined {
  return memberDbValue(property, readMember(object, property.name));
}

/** A primitive that stands for a key. `undefined` if a part of it is missing. */
export function keyText(properties: readonly Property[], values: readonly (DbValue | undefined)[]): unknown {
  return values.some(isMissing) ? undefined : keyOfDbValues(properties, values as DbValue[]);
}

export function itemsOf(navigation: NavigationBase, holder: object): object[] {
  const value = navigation.getValue(holder);
  return (isCollection(value) ? [...value] : [value]).filter(isObject);
}
