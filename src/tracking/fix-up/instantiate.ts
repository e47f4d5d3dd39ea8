import type { EntityType, NavigationBase } from '../../model/model';
import { emptyNavigation } from './navigation-values';

/** Makes an object for a row. The constructor runs, so that field initializers and `#private` fields exist. */
export function instantiate(type: EntityType): object {
  if (!type.class) return {};
  const entity = construct(type.class as new () => object);
  const empty = (navigation: NavigationBase): void => emptyNavigation(navigation, entity);
  type.navigations.forEach(empty);
  type.skipNavigations.forEach(empty);
  return entity;
}

function construct(entityClass: new () => object): object {
  try {
    return new entityClass();
  } catch (error) {
    if (entityClass.length === 0) throw error;
    // The constructor needs its arguments, and the row is about to supply every value.
    return Object.create(entityClass.prototype as object) as object;
  }
}
