// Keys are compared as the members hold them, because that is the form in which a client has seen them.
import type { EntityType, Property } from '../../model';
import type { Entry, UnitOfWork } from '../../tracking';
import { readMember } from '../../util/members';
import { isCollection, isMissing, isPlainObject } from '../../util/type-guards';
import type { DbValue } from '../../values/db-value';
import { isRecord } from '../query/query-arguments';
import { isIncluded, placeOf, type Place } from './data-place';
import { bytesIn, expectObject, keyText, memberDbValue, ownDbValue, readDataValue } from './data-values';

/** Whether new rows get these key properties from the application, and not from the database or from relata. */
export function assignsKeys(key: readonly Property[]): boolean {
  return key.every(({ generation }) => generation === undefined);
}

/** One object of the data. */
export interface DataObject {
  readonly type: EntityType;
  readonly data: object;
  readonly place: Place;
}

/** Reads the data for a related object. A bare key, such as `2` or `['Oslo', 2]`, is read as an object with that key. */
export function dataObjectOf(type: EntityType, value: unknown, place: Place): DataObject {
  const { primaryKey } = type;
  const parts: unknown[] = Array.isArray(value) && primaryKey.length > 1 ? value : [value];
  const isBareKey =
    !type.isOwned &&
    parts.length === primaryKey.length &&
    primaryKey.every((part, at) => isValueOf(part, parts[at]));
  const data = isBareKey
    ? Object.fromEntries(primaryKey.map(({ name }, at) => [name, parts[at]]))
    : expectObject(place.path, value);
  return { type, data, place };
}

/** Whether it is meant as a value of the key, and not as an object that has the key. */
function isValueOf(property: Property, value: unknown): boolean {
  if (!isRecord(value)) return !isMissing(value) && !isCollection(value);
  if (isPlainObject(value)) return bytesIn(value) !== undefined;
  const isConverted = property.conversion !== undefined && memberDbValue(property, value) !== undefined;
  return isConverted && readMember(value, property.name) === undefined;
}

/** The values that the data gives for a key. A part that is a foreign key may be given through the principal instead. */
export function keyValuesIn(
  unitOfWork: UnitOfWork,
  object: DataObject,
  key: readonly Property[],
): (DbValue | undefined)[] {
  return key.map((property) => {
    const given = readMember(object.data, property.name);
    if (isMissing(given)) return valueThroughPrincipal(unitOfWork, object, property);
    return readDataValue(`${object.place.path}.${property.name}`, property, given).dbValue;
  });
}

function valueThroughPrincipal(
  unitOfWork: UnitOfWork,
  { type, data, place }: DataObject,
  property: Property,
): DbValue | undefined {
  for (const { foreignKey, principalKey, principal, dependentToPrincipal: reference } of type.relationships) {
    if (!reference || !foreignKey.includes(property) || !isIncluded(place, type, reference)) continue;
    const value = readMember(data, reference.name);
    if (isMissing(value)) continue;
    const object = dataObjectOf(principal, value, placeOf(place, type, reference));
    const part = principalKey[foreignKey.indexOf(property)]!;
    return keyValuesIn(unitOfWork, object, [part])[0] ?? valueOfLoaded(unitOfWork, object, part);
  }
  return undefined;
}

/** The data names a principal by its primary key, but a foreign key may refer to an alternate key. */
function valueOfLoaded(unitOfWork: UnitOfWork, object: DataObject, property: Property): DbValue | undefined {
  const key = keyValuesIn(unitOfWork, object, object.type.primaryKey);
  const entry = key.includes(undefined)
    ? undefined
    : unitOfWork.loadedRows.findStored(object.type, key as DbValue[]);
  return entry && currentKeyValue(entry.entity, entry, property);
}

export function currentKeyValue(
  entity: object,
  entry: Entry | undefined,
  property: Property,
): DbValue | undefined {
  if (!entry || !property.isShadow) return ownDbValue(entity, property);
  return memberDbValue(property, entry.read(entry.layout.slotOf(property)));
}

export function sameKeyValue(property: Property, a: DbValue | undefined, b: DbValue): boolean {
  return keyText([property], [a]) === keyText([property], [b]);
}

export function keyOfEntity(unitOfWork: UnitOfWork, entity: object, key: readonly Property[]): unknown {
  const entry = unitOfWork.findEntry(entity);
  return keyText(
    key,
    key.map((property) => currentKeyValue(entity, entry, property)),
  );
}
