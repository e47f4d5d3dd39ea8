import { getOrAdd } from '../util/collections';
import { declaredBy } from './members';
import type { EntityType, Navigation, Property, Relationship } from './model';

/** The type and every type that derives from it. Each comes after its base. */
export function withDerivedTypes(type: EntityType): EntityType[] {
  const types = [type];
  for (const current of types) types.push(...current.derivedTypes);
  return types;
}

export function isKindOf(type: EntityType, ancestor: EntityType): boolean {
  for (let current: EntityType | undefined = type; current; current = current.baseType) {
    if (current === ancestor) return true;
  }
  return false;
}

/** Whether the navigation leads to an owned object that lives in the declaring type's row. */
export function isToInlineType(navigation: Navigation): boolean {
  return (
    navigation.target.sharesOwnerTable && navigation.target.ownership!.principalToDependent === navigation
  );
}

/** An owned object that lives in its owner's row needs no foreign key to it. Every other relationship has one. */
export function isBetweenRows({ isOwnership, dependent }: Relationship): boolean {
  return !(isOwnership && dependent.sharesOwnerTable);
}

/**
 * The property whose column stores this property's value. Usually that is the property itself. But an owned
 * object in its owner's row has no key columns, so for its key this is the owner's key.
 */
export function storedPropertyOf(property: Property): Property {
  const { sharesOwnerTable, ownership } = property.declaringType;
  const owners = sharesOwnerTable
    ? ownership!.principalKey[ownership!.foreignKey.indexOf(property)]
    : undefined;
  return owners ? storedPropertyOf(owners) : property;
}

/** The type, those that derive from it, and the owned types that live in their rows. */
export function typesInTableOf(type: EntityType): EntityType[] {
  const types = withDerivedTypes(type);
  for (const current of types) {
    const inline = declaredBy(current, 'navigations').filter(isToInlineType);
    types.push(...inline.map(({ target }) => target));
  }
  return types;
}

/** The type that the table holding this type's columns belongs to. */
export function tableTypeOf(type: EntityType): EntityType {
  let current = type.rootType;
  while (current.sharesOwnerTable) current = current.ownership!.principal.rootType;
  return current;
}

const principalsByTable = new WeakMap<EntityType, readonly EntityType[]>();

export function principalTablesOf(table: EntityType): readonly EntityType[] {
  return getOrAdd(principalsByTable, table, () =>
    foreignKeysOfTable(table).map(({ principal }) => tableTypeOf(principal)),
  );
}

/** The relationships whose foreign key is in the table. One that subclasses inherit is listed for each of them. */
export function foreignKeysOfTable(table: EntityType): Relationship[] {
  return typesInTableOf(table)
    .flatMap((type) => type.relationships)
    .filter(isBetweenRows);
}
