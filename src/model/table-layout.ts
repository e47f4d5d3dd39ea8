import { groupBy } from '../util/collections';
import { storedPropertyOf, typesInTableOf, withDerivedTypes } from './hierarchy';
import { declaredBy } from './members';
import type { EntityType, Property } from './model';
import { rowLayoutOf, type RowObject } from './row-layout';

/** A property that has a column of its own in a table. */
export interface StoredProperty {
  readonly property: Property;
  /** False for a property of a subclass or of an optional owned object, whose column must allow null. */
  readonly isInEveryRow: boolean;
}

/** The columns of a table: the slots of every class that shares it, grouped by the type that declares them. */
export function storedPropertiesOf(tableType: EntityType): StoredProperty[] {
  const stored = new Map<Property, StoredProperty>();
  for (const type of withDerivedTypes(tableType)) {
    for (const { property, rowObject } of rowLayoutOf(type).slots) {
      if (stored.has(property)) continue;
      stored.set(property, { property, isInEveryRow: type === tableType && isAlwaysPresent(rowObject) });
    }
  }
  const byType = groupBy(stored.values(), ({ property }) => property.declaringType);
  return typesInTableOf(tableType).flatMap((type) => byType.get(type) ?? []);
}

function isAlwaysPresent({ owner }: RowObject): boolean {
  return !owner || (owner.navigation.isRequired && isAlwaysPresent(owner.rowObject));
}

/** The properties that a type declares and that have a column of their own. */
export function ownColumnsOf(type: EntityType): Property[] {
  const properties = declaredBy(type, 'properties');
  return type.sharesOwnerTable ? properties.filter((each) => storedPropertyOf(each) === each) : properties;
}
