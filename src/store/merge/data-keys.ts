// Keys are compared as the members hold them, because that is the form in which a client has seen them.
import type { EntityType, Property } from '../../model';
import type { Entry, UnitOfWork } from '../../tracking';
import { readMember } from '../../util/members';
import { isMissing, isObject } from '../../util/type-guards';
import type { DbValue } from '../../values/db-value';
import { placeOf, type Place } from './data-place';
import { keyText, memberDbValue, ownDbValue, readDataValue } from './data-values';

/** Whether new rows get these key properties from the application, and not from the database or from relata. */
export function assignsKeys(key: readonly Property[]): boolean {
  return key.every(({ generation }) => generation === undefined);
}

/** One part of a key in the data. If that part is a foreign key, the data may give it through the principal instead. */
export function keyValueIn(
  type: EntityType,
  data: object,
  property: Property,
  place: Place,
): DbValue | undefined {
  const given = readMember(data, property.name);
  if (!isMissing(given)) return readDataValue(`${place.path}.${property.name}`, property, given).dbValue;
  for (const { foreignKey, principalKey, principal, dependentToPrincipal: reference } of type.relationships) {
    const position = foreignKey.indexOf(property);
    const value =
      position >= 0 && reference && place.include?.has(reference.name) && readMember(data, reference.name);
    if (isObject(value)) {
      return keyValueIn(principal, value, principalKey[position]!, placeOf(place, reference!));
    }
  }
  return undefined;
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
