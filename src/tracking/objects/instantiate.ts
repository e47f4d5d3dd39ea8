import { isToInlineType, type EntityType, type NavigationBase } from '../../model';
import { getOrAdd } from '../../util/collections';
import { isCollection, isMissing, isSet } from '../../util/type-guards';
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

/** What the objects made so far have shown about one type's constructor. */
interface ConstructorFacts {
  readonly navigations: readonly InitializedNavigation[];
  /** The first object that it gave, held weakly, until a second one shows that they differ. */
  firstInstance: WeakSet<object> | 'always-new' | undefined;
}

const factsByType = new WeakMap<EntityType, ConstructorFacts>();

function factsOf(type: EntityType): ConstructorFacts {
  return getOrAdd(factsByType, type, noFactsYet);
}

/** Creates an empty object. The constructor runs, so that field initializers run and `#private` fields exist. */
export function construct(type: EntityType, namedValues?: object): object {
  if (!type.class) return {};
  const entityClass = type.class as new (namedValues?: object) => object;
  const object = namedValues ? new entityClass(namedValues) : new entityClass();
  const facts = factsOf(type);
  if (!namedValues && facts.firstInstance !== 'always-new') refuseReusedInstance(type, facts, object);
  if (!Object.isExtensible(object)) refuseMissingOwnedMembers(type, object);
  return emptyNavigations(facts, object);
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
function refuseReusedInstance(type: EntityType, facts: ConstructorFacts, object: object): void {
  const first = facts.firstInstance as WeakSet<object> | undefined;
  if (first?.has(object)) throw new TypeError(`new ${type.name}() returns the same object each time.`);
  facts.firstInstance = first ? 'always-new' : new WeakSet([object]);
}

/** Creates an object of a class whose constructor cannot be used. The row supplies the value of every mapped member. */
export function createWithoutConstructor(type: EntityType): object {
  return emptyNavigations(factsOf(type), Object.create(type.class!.prototype as object) as object);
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
function emptyNavigations({ navigations }: ConstructorFacts, object: object): object {
  for (let at = 0; at < navigations.length; at++) {
    const each = navigations[at]!;
    const { navigation } = each;
    const value = initialValueOf(object, navigation);
    if (isMissing(value)) continue;
    if (!isCollection(value)) {
      setNavigation(object, navigation, navigation.isCollection ? [] : undefined);
      continue;
    }
    // Two instances are enough to show whether the collection is shared.
    if (each.instancesSeen++ < 2) each.isShared = recordCollection(value, object, navigation);
    if (each.isShared || (Array.isArray(value) ? value.length : value.size) > 0) {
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

function noFactsYet({ navigations, skipNavigations }: EntityType): ConstructorFacts {
  const toOtherRows = [
    ...navigations.filter((navigation) => !isToInlineType(navigation)),
    ...skipNavigations,
  ];
  return {
    navigations: toOtherRows.map((navigation) => ({ navigation, instancesSeen: 0, isShared: false })),
    firstInstance: undefined,
  };
}
