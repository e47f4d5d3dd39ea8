import type { EntityType, Member, Navigation, Property, SkipNavigation } from './model';

export type AnyNavigation = Navigation | SkipNavigation;

export function isProperty(member: Member | EntityType): member is Property {
  return member.kind === 'property';
}

export function isSkipNavigation(navigation: AnyNavigation): navigation is SkipNavigation {
  return navigation.kind === 'skip-navigation';
}

export function isToPrincipal(navigation: AnyNavigation): boolean {
  return navigation.isOnDependent;
}

export function findMember(type: EntityType, name: string): Member | undefined {
  return type.findMember(name);
}

export function membersOf(type: EntityType): readonly Member[] {
  return type.members;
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
