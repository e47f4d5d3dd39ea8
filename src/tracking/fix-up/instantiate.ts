import { getOrAdd } from '../../common/collections';
import { isCollection, isMissing, isSet } from '../../common/values';
import { isToInlineType } from '../../model/hierarchy';
import type { EntityType, NavigationBase } from '../../model/model';
import { throwingGetter } from '../errors/accessor-errors';
import { recordCollection } from './shared-collections';
import { setNavigation } from './write-members';

/** A navigation, and what is known about the collection that the class's constructor puts into it. */
interface InitializedNavigation {
  readonly navigation: NavigationBase;
  instancesSeen: number;
  /** Whether every instance gets the same collection, as with `posts = NO_POSTS`. */
  isShared: boolean;
}

const navigationsByType = new WeakMap<EntityType, InitializedNavigation[]>();
/** The first object that each type's constructor gave, held weakly, until a second one shows that they differ. */
const firstInstances = new WeakMap<EntityType, WeakSet<object> | 'always-new'>();

/** Creates an empty object. The constructor runs, so that field initializers run and `#private` fields exist. */
export function construct(type: EntityType, ...parameters: unknown[]): object {
  if (!type.class) return {};
  const object = new (type.class as new (...parameters: unknown[]) => object)(...parameters);
  if (parameters.length === 0) refuseReusedInstance(type, object);
  if (!Object.isExtensible(object)) refuseMissingOwnedMembers(type, object);
  return emptyNavigations(type, object);
}

/** Owned rows are always loaded, and a sealed object cannot be given a member for them. */
function refuseMissingOwnedMembers(type: EntityType, object: object): void {
  for (const { name, field, relationship } of type.navigations) {
    const holdsRows =
      relationship.isOwnership && relationship.principal === type && !relationship.dependent.sharesOwnerTable;
    if (holdsRows && !((field ?? name) in object)) {
      throw new TypeError(`new ${type.name}() is sealed, and has no member ${name}.`);
    }
  }
}

/** A constructor may return an instance from a cache. Filling that with a second row would overwrite the first. */
function refuseReusedInstance(type: EntityType, object: object): void {
  const first = firstInstances.get(type);
  if (first === 'always-new') return;
  if (first?.has(object)) throw new TypeError(`new ${type.name}() returns the same object each time.`);
  firstInstances.set(type, first ? 'always-new' : new WeakSet([object]));
}

/** Creates an object of a class whose constructor cannot be used. The row supplies the value of every mapped member. */
export function createWithoutConstructor(type: EntityType): object {
  return emptyNavigations(type, Object.create(type.class!.prototype as object) as object);
}

export function instantiate(type: EntityType): object {
  try {
    const object = construct(type);
    if (Object.isExtensible(object)) return object;
  } catch {
    // The constructor needs its arguments.
  }
  return createWithoutConstructor(type);
}

/** Removes whatever the constructor put into the navigations, so that it is not saved as a new entity. */
function emptyNavigations(type: EntityType, object: object): object {
  for (const each of getOrAdd(navigationsByType, type, navigationsOf)) {
    const { navigation } = each;
    const value = initialValueOf(object, navigation);
    if (isMissing(value)) continue;
    if (!isCollection(value)) {
      setNavigation(object, navigation, navigation.isCollection ? [] : undefined);
      continue;
    }
    // Two instances are enough to show whether the collection is shared.
    if (each.instancesSeen++ < 2) each.isShared = recordCollection(value, object, navigation);
    if (each.isShared || (isSet(value) ? value.size : value.length) > 0) {
      emptyCollection(object, navigation, value);
    }
  }
  return object;
}

function initialValueOf(object: object, navigation: NavigationBase): unknown {
  try {
    return navigation.getValue(object);
  } catch (cause) {
    throw throwingGetter(navigation, cause);
  }
}

function emptyCollection(
  object: object,
  navigation: NavigationBase,
  collection: unknown[] | Set<unknown>,
): void {
  try {
    setNavigation(object, navigation, isSet(collection) ? new Set() : []);
  } catch (error) {
    if (navigation.getValue(object) !== collection || recordCollection(collection, object, navigation)) {
      throw error;
    }
    if (isSet(collection)) collection.clear();
    else collection.length = 0;
  }
}

function navigationsOf({ navigations, skipNavigations }: EntityType): InitializedNavigation[] {
  const toOtherRows = [
    ...navigations.filter((navigation) => !isToInlineType(navigation)),
    ...skipNavigations,
  ];
  return toOtherRows.map((navigation) => ({ navigation, instancesSeen: 0, isShared: false }));
}
