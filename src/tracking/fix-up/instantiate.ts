import type { EntityType, NavigationBase } from '../../model/model';
import { emptyNavigation } from './navigation-values';

/** Creates the object for a row. The constructor runs, so that field initializers run and `#private` fields exist. */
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
    // The constructor fails without its arguments. It can be skipped, because the row supplies every value.
    return Object.create(entityClass.prototype as object) as object;
  }
}
