// Reads the values of the entities and rows that a caller puts into a query's options.
import type { EntityType, Property } from '../../../model';
import type { Entry } from '../../../tracking';
import { readMember } from '../../../util/members';
import { qualified } from '../../../util/text';
import { isMissing } from '../../../util/type-guards';
import { INVALID, plainValueOf, type DbValue } from '../../../values/db-value';
import { inList, type Condition } from '../../conditions/condition';
import { invalidQuery } from '../../errors';
import { argumentValue } from '../query-arguments';
import { addArgument, type Parsing } from './parsing';

/** What a tracked entity's row holds, whatever has been done to the object since. `undefined` if that is not known. */
export function storedValueOf(entry: Entry | undefined, property: Property): DbValue | undefined {
  const slot = entry?.layout.slotOf(property);
  const value = slot && entry!.original?.[slot.index];
  return value === INVALID ? undefined : value;
}

/** The condition that a row is one of these entities. */
export function isOneOfEntities(parsing: Parsing, type: EntityType, entities: readonly object[]): Condition {
  const entries = entities.map((entity) => parsing.session.findEntry(entity));
  const areStored = entries.every((entry) => entry?.original);
  const rows = entities.map((entity, position) => {
    const key = keyOf(type, entity, entries[position]);
    return areStored ? key : key.map(plainValueOf);
  });
  const argument = { position: addArgument(parsing, rows), count: rows.length };
  return inList(type.primaryKey, argument, areStored ? 'key' : 'filter');
}

function keyOf(type: EntityType, entity: object, entry: Entry | undefined): DbValue[] {
  return type.primaryKey.map((property) => {
    const stored = storedValueOf(entry, property);
    if (!isMissing(stored)) return stored;
    const value = entry ? entry.read(entry.layout.slotOf(property)) : readMember(entity, property.name);
    if (!isMissing(value)) return argumentValue(property, value);
    const fix = property.isShadow ? 'Load it in this session first' : 'Save it first';
    throw invalidQuery(
      `The ${type.name} in the filter has no value for its key ${qualified(type, type.primaryKey)}. ${fix}, or write the filter as a plain object.`,
    );
  });
}
