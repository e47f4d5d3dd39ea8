// Questions about the model that parsing, building and loading all ask.
import {
  isBetweenRows,
  isProperty,
  isToPrincipal,
  isWithin,
  membersOf,
  rowLayoutOf,
  withDerivedTypes,
  type AnyNavigation,
  type EntityType,
  type Member,
  type Navigation,
  type Property,
} from '../../model';
import { getOrAdd, groupBy } from '../../util/collections';

export function isToOwned(navigation: AnyNavigation): boolean {
  return navigation.relationship.isOwnership && !isToPrincipal(navigation);
}

export function isOptionalOwned(navigation: AnyNavigation): boolean {
  return isToOwned(navigation) && !(navigation as Navigation).isRequired;
}

/** Whether both ends are in one row, as an owner and its inline owned object are. */
export function staysInRow({ relationship }: AnyNavigation): boolean {
  return !isBetweenRows(relationship);
}

/** The class of the rows that hold objects of this type: the type itself or, for an inline owned type, its owner. */
export function rowTypeOf(type: EntityType): EntityType {
  return type.sharesOwnerTable ? rowTypeOf(type.ownership!.principal) : type;
}

/** The properties with a column in an inline owned object, and in the objects that it owns in turn. */
export function propertiesInside(owned: EntityType): Property[] {
  const { objects, slots } = rowLayoutOf(rowTypeOf(owned));
  const object = objects.find(({ type }) => type === owned)!;
  return slots.filter(({ rowObject }) => isWithin(rowObject, object)).map(({ property }) => property);
}

const ownersOfRows = new WeakMap<EntityType, boolean>();

/** Whether loading the type must go on to load owned objects from other tables. */
export function hasOwnedRows(type: EntityType): boolean {
  return getOrAdd(ownersOfRows, type, findOwnedRows);
}

function findOwnedRows(type: EntityType): boolean {
  return withDerivedTypes(rowTypeOf(type)).some((each) =>
    rowLayoutOf(each).principalEnds.some(({ relationship }) => relationship.isOwnership),
  );
}

/** The members of a type and of its subclasses. */
export interface HierarchyMembers {
  /** Two subclasses may each have a member of one name. */
  readonly byName: ReadonlyMap<string, readonly Member[]>;
  /** All but the shadow properties. */
  readonly properties: readonly Property[];
  readonly ownedNavigations: readonly AnyNavigation[];
}

const hierarchies = new WeakMap<EntityType, HierarchyMembers>();

export function hierarchyMembersOf(type: EntityType): HierarchyMembers {
  return getOrAdd(hierarchies, type, () => {
    const members = [...new Set(withDerivedTypes(type).flatMap(membersOf))];
    return {
      byName: groupBy(members, ({ name }) => name),
      properties: members.filter(isProperty).filter(({ isShadow }) => !isShadow),
      ownedNavigations: members.filter(
        (member) => !isProperty(member) && isToOwned(member),
      ) as AnyNavigation[],
    };
  });
}
