import type { EntityType, NavigationBase, Property } from '../../model';
import { readMember } from '../../util/members';
import { shown } from '../../util/text';
import { isCollection, isMissing, isObject, isPlainObject } from '../../util/type-guards';
import { fromDbValue, INVALID, keyOfDbValues, tryToDbValue, type DbValue } from '../../values/db-value';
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

export function takenByHiddenRow(path: string, { name }: EntityType): QueryError {
  return refusal(
    path,
    `would take the place of a ${name} that this session has loaded, and that its filters now hide. Restore that ${name}, or remove it`,
  );
}

export function expectObject(path: string, value: unknown): object {
  if (Object.prototype.toString.call(value) === '[object Object]') return value as object;
  throw refusal(path, `must be an object, not ${shown(value)}`);
}

/** Reads a value that is present. JSON has no dates and no bigints, so text is accepted where it has only one meaning. */
export function readDataValue(path: string, property: Property, value: unknown): DataValue {
  if (value === null) return { member: null, dbValue: null };
  let dbValue: DbValue | typeof INVALID = tryToDbValue(property, value);
  if (dbValue === INVALID) {
    dbValue = typeof value === 'string' ? readText(property, value) : readJsonForm(property, value);
  }
  // Converting back gives the member an object of the right class, which it does not share with the data.
  const member = dbValue === INVALID ? INVALID : tryFromDbValue(property, dbValue);
  if (dbValue === INVALID || member === INVALID || member === undefined) {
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

/** Reads what `JSON.stringify` makes of a `Buffer`, or of an array of values such as dates. */
function readJsonForm(property: Property, value: unknown): DbValue | typeof INVALID {
  if (property.conversion) return INVALID;
  if (!property.isArray) return tryToDbValue(property, bytesIn(value) ?? value);
  if (!Array.isArray(value)) return INVALID;
  const itemType = { ...property, isArray: false };
  const items = value.map((item: unknown) => {
    const stored = typeof item === 'string' ? readStored(itemType, item) : undefined;
    return stored === undefined ? (bytesIn(item) ?? item) : fromDbValue(itemType, stored);
  });
  return tryToDbValue(property, items);
}

/** The bytes of `{ type: 'Buffer', data: [1, 2] }`. */
export function bytesIn(value: unknown): Uint8Array | undefined {
  if (!isPlainObject(value) || value.type !== 'Buffer' || !Array.isArray(value.data)) return undefined;
  const bytes = Uint8Array.from(value.data, (byte) => (typeof byte === 'number' ? byte : 0));
  return value.data.every((byte, at) => byte === bytes[at]) ? bytes : undefined;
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
