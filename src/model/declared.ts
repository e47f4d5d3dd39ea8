import type { EntityType } from './model';

type List = 'properties' | 'keys' | 'indexes' | 'navigations' | 'skipNavigations' | 'relationships';

/** One of a type's lists without what it inherits, which always comes first. */
export function declaredBy<Name extends List>(type: EntityType, list: Name): EntityType[Name][number][] {
  return type[list].slice(type.baseType?.[list].length ?? 0);
}
