import type { EntityClass } from '../../common/entity-class';
import { classOf } from '../../common/members';
import { isCollection, isObject } from '../../common/values';
import { isKindOf } from '../../model/hierarchy';
import type { EntityType, Model, NavigationBase } from '../../model/model';
import { abstractInstance, notAnEntity, ownedByItself, wrongItem } from '../errors/messages';

/** The type of an object that the user handed over. */
export function typeOfRoot(model: Model, value: unknown): EntityType {
  const type = findType(model, value);
  if (!type) throw notAnEntity(value);
  if (type.isOwned) throw ownedByItself(type);
  if (type.isAbstract) throw abstractInstance(type);
  return type;
}

/** The type of an object in a navigation. An owned one takes its type from its place, so may be a literal. */
export function typeOfItem(model: Model, navigation: NavigationBase, value: unknown): EntityType {
  const { target } = navigation;
  if (target.isOwned && isObject(value) && !isCollection(value)) return target;
  const type = isObject(value) && classOf(value) === target.class ? target : findType(model, value);
  if (!type || !isKindOf(type, target)) throw wrongItem(navigation, value);
  if (type.isAbstract) throw abstractInstance(type);
  return type;
}

function findType(model: Model, value: unknown): EntityType | undefined {
  return isObject(value) ? model.findEntityType(classOf(value) as EntityClass) : undefined;
}
