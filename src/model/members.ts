import type { EntityType, Navigation, Property, SkipNavigation } from './model';

export type AnyNavigation = Navigation | SkipNavigation;

export type Member = Property | AnyNavigation;

export function isProperty(member: Member | EntityType): member is Property {
  return member.kind === 'property';
}

export function isSkipNavigation(navigation: AnyNavigation): navigation is SkipNavigation {
  return navigation.kind === 'skip-navigation';
}

export function isToPrincipal(navigation: AnyNavigation): boolean {
  return navigation === navigation.relationship.dependentToPrincipal;
}

export function findMember(type: EntityType, name: string): Member | undefined {
  return type.findProperty(name) ?? type.findNavigation(name) ?? type.findSkipNavigation(name);
}

export function membersOf({ properties, navigations, skipNavigations }: EntityType): Member[] {
  return [...properties, ...navigations, ...skipNavigations];
}

type List =
  | 'properties'
  | 'keys'
  | 'indexes'
  | 'checkConstraints'
  | 'navigations'
  | 'skipNavigations'
  | 'relationships';

/**
 * The items of one of a type's lists that the type declares itself. Inherited items always come first in a
 * list.
 */
export function declaredBy<Name extends List>(type: EntityType, list: Name): EntityType[Name][number][] {
  return type[list].slice(type.baseType?.[list].length ?? 0);
}
