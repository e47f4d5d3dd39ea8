import {
  isKindOf,
  type AnyNavigation,
  type EntityType,
  type Model,
  type Property,
  type Relationship,
} from '../model';
import { getOrAdd } from '../util/collections';
import type { EntityClass } from '../util/entity-class';
import { classOf } from '../util/members';
import { isCollection, isObject } from '../util/type-guards';
import { pathTo } from './issue';
import type { ValidationTarget } from './model-rules';

class VisitedObject implements ValidationTarget {
  /** The relationships in which the object was found in a principal's navigation. */
  readonly heldThrough: Relationship[] = [];

  constructor(
    readonly type: EntityType,
    readonly entity: object,
    readonly path: string,
  ) {}

  hasPrincipal(relationship: Relationship): boolean {
    return this.heldThrough.includes(relationship);
  }

  isKnown(property: Property): boolean {
    return !property.isShadow;
  }

  shadowValue(): undefined {
    return undefined;
  }
}

/**
 * Lists the root and the objects that it leads to, each once and with a shortest path. It uses a queue, so a
 * deep graph cannot overflow the stack.
 */
export function walkGraph(
  model: Model,
  root: object,
  scope: 'owned objects' | 'everything',
): ValidationTarget[] {
  const visited: VisitedObject[] = [];
  const byEntity = new Map<object, VisitedObject>();
  const visit = (type: EntityType, entity: object, path: string): VisitedObject => {
    const create = (): VisitedObject => visited[visited.push(new VisitedObject(type, entity, path)) - 1]!;
    // An owned object is checked in each place where it appears, because each place may have different rules.
    // This cannot loop: owned types cannot form a cycle.
    return type.isOwned && path !== '' ? create() : getOrAdd(byEntity, entity, create);
  };

  visit(model.entityType((isObject(root) ? classOf(root) : root) as EntityClass), root, '');
  for (const { type, entity, path } of visited) {
    for (const navigation of [...type.navigations, ...type.skipNavigations]) {
      if (!isFollowed(navigation, scope)) continue;
      forEachItem(navigation, entity, pathTo(path, navigation.name), (item, itemPath) => {
        const reached = visit(typeOfItem(model, navigation.target, item), item, itemPath);
        if (navigation.relationship.principalToDependent === navigation) {
          reached.heldThrough.push(navigation.relationship);
        }
      });
    }
  }
  return visited;
}

function isFollowed(navigation: AnyNavigation, scope: string): boolean {
  const { isOwnership, principalToDependent } = navigation.relationship;
  return isOwnership ? navigation === principalToDependent : scope === 'everything';
}

function forEachItem(
  navigation: AnyNavigation,
  entity: object,
  path: string,
  action: (item: object, path: string) => void,
): void {
  const value = navigation.getValue(entity);
  if (!isObject(value) || isCollection(value) !== navigation.isCollection) return;
  if (!isCollection(value)) return action(value, path);
  [...value].forEach((item, position) => {
    if (isObject(item)) action(item, `${path}[${position}]`);
  });
}

function typeOfItem(model: Model, target: EntityType, item: object): EntityType {
  const own = target.derivedTypes.length > 0 ? model.findEntityType(classOf(item) as EntityClass) : undefined;
  return own && isKindOf(own, target) ? own : target;
}
