import { isKindOf, type EntityType, type Model, type NavigationBase } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import { classOf } from '../../util/members';
import { isObject } from '../../util/type-guards';
import {
  abstractInstance,
  keylessEntity,
  notAnEntity,
  ownedWithoutOwner,
  wrongItem,
} from '../errors/tracking-errors';

/** The type of an object that the user passed to `add()`, `attach()` or `remove()`. */
export function typeOfRoot(model: Model, value: unknown): EntityType {
  const type = findType(model, value);
  if (!type) throw notAnEntity(value);
  if (type.isKeyless) throw keylessEntity(type);
  if (type.isOwned) throw ownedWithoutOwner(type);
  if (type.isAbstract) throw abstractInstance(type);
  return type;
}

/** The type of an object in a navigation. An owned object gets its type from the navigation, so it may be a plain literal. */
export function typeOfItem(model: Model, navigation: NavigationBase, value: unknown): EntityType {
  const { target } = navigation;
  if (target.isOwned && isObject(value) && !isBuiltIn(target, value)) return target;
  if (isObject(value) && classOf(value) === target.class && !target.isAbstract) return target;
  const type = findType(model, value);
  if (!type || !isKindOf(type, target)) throw wrongItem(navigation, value);
  if (type.isAbstract) throw abstractInstance(type);
  return type;
}

/** A Promise, a Date or a Map has none of an owned type's members, and would be stored as nulls. */
export function isBuiltIn(ownedType: EntityType, value: object): boolean {
  if (ownedType.class && value instanceof ownedType.class) return false;
  return Object.prototype.toString.call(value) !== '[object Object]';
}

function findType(model: Model, value: unknown): EntityType | undefined {
  return isObject(value) ? model.findEntityType(classOf(value) as EntityClass) : undefined;
}
