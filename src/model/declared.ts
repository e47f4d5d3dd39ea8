import type { EntityType } from './model';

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
