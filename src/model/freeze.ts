import type {
  IndexDraft,
  KeyDraft,
  NavigationDraft,
  PropertyDraft,
  RelationshipDraft,
  TypeDraft,
} from '../resolver/drafts';
import { generatedOnUpdateBy } from '../resolver/property-drafts';
import type { Resolution } from '../resolver/resolution';
import { groupBy, NONE, sorted, startsWith } from '../util/collections';
import { byName } from '../util/text';
import type { ValueConversion } from '../values/scalar-type';
import { markNameAsDeclared } from './declared-names';
import { FrozenEntityType } from './entity-type';
import { frozenCopy } from './frozen-copy';
import type { EntityType, Index, Key, Property, Relationship } from './model';
import { FrozenNavigation, FrozenSkipNavigation } from './navigation';
import { FrozenRelationship } from './relationship';

/**
 * Turns the drafts of a successful resolution into the model's frozen objects. The result holds no reference
 * to any draft.
 */
export function freeze({ types, relationships }: Resolution): {
  entityTypes: readonly EntityType[];
  relationships: readonly Relationship[];
} {
  const freezer = new Freezer();
  types.forEach((draft) => freezer.addType(draft));
  const frozenRelationships = relationships.map((draft) => freezer.addRelationship(draft));
  const byPrincipal = groupBy(frozenRelationships, (relationship) => relationship.principal);
  types.forEach((draft) => freezer.addNavigations(draft));
  const entityTypes = types.map((draft) => freezer.finishType(draft, byPrincipal));
  frozenRelationships.forEach(Object.freeze);
  return {
    entityTypes: Object.freeze(sorted(entityTypes, byName)),
    relationships: Object.freeze(frozenRelationships),
  };
}

/**
 * Remembers which frozen object each draft became. Base types are added first, so a subclass can extend its
 * base type's lists.
 */
class Freezer {
  readonly #types = new Map<TypeDraft | undefined, FrozenEntityType>();
  /** Each type's own properties, in the order of their drafts. */
  readonly #properties = new Map<TypeDraft, readonly Property[]>();
  readonly #propertyOf = (draft: PropertyDraft): Property =>
    this.#properties.get(draft.declaringType)![draft.position]!;
  readonly #relationships = new Map<RelationshipDraft | undefined, FrozenRelationship>();
  readonly #skipNavigations = new Map<NavigationDraft | undefined, FrozenSkipNavigation>();

  addType(draft: TypeDraft): void {
    const base = this.#types.get(draft.base);
    const type = new FrozenEntityType(draft, base);
    this.#types.set(draft, type);
    if (draft.settings.table) markNameAsDeclared(type);
    const own = draft.properties.map((property) => freezeProperty(property, type));
    this.#properties.set(draft, own);

    const key = this.#propertiesOf(draft.primaryKey?.properties ?? NONE);
    const isKeyFirst = startsWith(own, key);
    type.properties = extend(base?.properties, isKeyFirst ? own : [...new Set([...key, ...own])]);
    type.keys = base?.keys ?? this.#keysOf(draft, key);
    type.primaryKey = type.keys[0]?.properties ?? NONE;
    type.discriminator = draft.root.discriminator && this.#propertyOf(draft.root.discriminator);
    const indexes = draft.indexes.map((index) => this.#indexOf(index));
    type.indexes = extend(base?.indexes, sorted(indexes, byName));
    const checks = draft.checkConstraints.map((check) => Object.freeze({ ...check }));
    type.checkConstraints = extend(base?.checkConstraints, sorted(checks, byName));
    if (draft.seedRows.length === 0) return;
    type.seedRows = Object.freeze(draft.seedRows.map((row) => frozenCopy(Object.fromEntries(row))));
  }

  addRelationship(draft: RelationshipDraft): FrozenRelationship {
    const principal = this.#types.get(draft.principal)!;
    const refersToPrimaryKey = draft.principalKey === draft.principal.root.primaryKey!.properties;
    const relationship = new FrozenRelationship(
      draft,
      this.#types.get(draft.dependent)!,
      this.#propertiesOf(draft.foreignKey),
      principal,
      refersToPrimaryKey ? principal.primaryKey : this.#propertiesOf(draft.principalKey),
    );
    this.#relationships.set(draft, relationship);
    if (draft.settings.constraintName) markNameAsDeclared(relationship);
    return relationship;
  }

  addNavigations(draft: TypeDraft): void {
    const type = this.#types.get(draft)!;
    const navigations: FrozenNavigation[] = [];
    const skipNavigations: FrozenSkipNavigation[] = [];
    draft.navigations.forEach((navigation) => {
      if (navigation.skip) skipNavigations.push(this.#addSkipNavigation(navigation, type));
      else navigations.push(this.#addNavigation(navigation, type));
    });
    type.navigations = extend(type.baseType?.navigations, navigations);
    type.skipNavigations = extend(type.baseType?.skipNavigations, skipNavigations);
  }

  finishType(draft: TypeDraft, byPrincipal: ReadonlyMap<EntityType, Relationship[]>): EntityType {
    const type = this.#types.get(draft)!;
    const base = type.baseType;
    type.derivedTypes = extend(
      undefined,
      draft.derived.map((derived) => this.#types.get(derived)!),
    );
    type.ownership = this.#relationships.get(draft.ownedThrough?.relationship);
    type.relationships = extend(
      base?.relationships,
      draft.relationships.map((own) => this.#relationships.get(own)!),
    );
    type.referencingRelationships = extend(base?.referencingRelationships, byPrincipal.get(type) ?? NONE);
    type.navigations.forEach(Object.freeze);
    type.skipNavigations.forEach(Object.freeze);
    return Object.freeze(type);
  }

  #addNavigation(draft: NavigationDraft, type: EntityType): FrozenNavigation {
    const relationship = this.#relationships.get(draft.relationship)!;
    const navigation = new FrozenNavigation(draft, type, this.#types.get(draft.target)!, relationship);
    const isOnDependent = draft.relationship!.dependentToPrincipal === draft;
    relationship[isOnDependent ? 'dependentToPrincipal' : 'principalToDependent'] = navigation;
    navigation.isRequired = isOnDependent ? relationship.isRequired : requiresDependent(draft);
    makeInverses(
      navigation,
      isOnDependent ? relationship.principalToDependent : relationship.dependentToPrincipal,
    );
    return navigation;
  }

  #addSkipNavigation(draft: NavigationDraft, type: EntityType): FrozenSkipNavigation {
    const relationship = this.#relationships.get(draft.relationship)!;
    const navigation = new FrozenSkipNavigation(draft, type, this.#types.get(draft.target)!, relationship);
    navigation.targetRelationship = this.#relationships.get(draft.skip!.toTarget)!;
    this.#skipNavigations.set(draft, navigation);
    makeInverses(navigation, this.#skipNavigations.get(draft.skip!.inverse));
    return navigation;
  }

  #keysOf({ primaryKey, alternateKeys }: TypeDraft, properties: readonly Property[]): readonly Key[] {
    if (!primaryKey) return NONE;
    const keys = [freezeKey(primaryKey, properties, true)];
    for (const key of sorted(alternateKeys, byName)) {
      keys.push(freezeKey(key, this.#propertiesOf(key.properties), false));
    }
    return Object.freeze(keys);
  }

  #indexOf({ name, declaredName, properties, isUnique, filter }: IndexDraft): Index {
    const index = Object.freeze({ name, properties: this.#propertiesOf(properties), isUnique, filter });
    if (declaredName !== undefined) markNameAsDeclared(index);
    return index;
  }

  #propertiesOf(drafts: readonly PropertyDraft[]): readonly Property[] {
    return Object.freeze(drafts.map(this.#propertyOf));
  }
}

function extend<T>(inherited: readonly T[] | undefined, own: readonly T[]): readonly T[] {
  if (own.length === 0) return inherited ?? NONE;
  return Object.freeze(inherited ? [...inherited, ...own] : own);
}

function makeInverses(navigation: { inverse: unknown }, inverse: { inverse: unknown } | undefined): void {
  if (!inverse) return;
  navigation.inverse = inverse;
  inverse.inverse = navigation;
}

/**
 * Whether a principal's reference must hold a dependent. `@Required()` has this effect only if the dependent
 * is owned. A fluent call always has it.
 */
function requiresDependent({ isCollection, settings, relationship }: NavigationDraft): boolean {
  if (isCollection || !settings.isRequired?.value) return false;
  return relationship!.isOwnership || settings.isRequired.source === 'fluent call';
}

function freezeKey(
  { name, declaredName }: KeyDraft,
  properties: readonly Property[],
  isPrimary: boolean,
): Key {
  const key = Object.freeze({ name, properties, isPrimary });
  if (declaredName !== undefined) markNameAsDeclared(key);
  return key;
}

function freezeProperty(draft: PropertyDraft, declaringType: EntityType): Property {
  const { settings } = draft;
  const isRowVersion = settings.isRowVersion?.value ?? false;
  const property: Property = Object.freeze({
    name: draft.name,
    declaringType,
    type: draft.type,
    isArray: settings.isArray?.value ?? false,
    column: draft.column,
    isNullable: draft.required === undefined,
    isShadow: draft.isShadow,
    isKey: draft.isKey,
    isForeignKey: draft.references !== undefined,
    isConcurrencyToken: isRowVersion || (settings.isConcurrencyToken?.value ?? false),
    isRowVersion,
    columnType: settings.columnType?.value,
    maxLength: settings.maxLength?.value,
    precision: settings.precision?.value,
    scale: settings.scale?.value,
    defaultValue: frozenCopy(settings.defaultValue?.value),
    defaultSql: settings.defaultSql?.value,
    generation: draft.generation,
    isGeneratedOnUpdate: generatedOnUpdateBy(draft) !== undefined,
    computedColumnSql: settings.computedColumnSql?.value,
    values: settings.values && Object.freeze([...new Set(settings.values.value)]),
    conversion: settings.conversion && frozenConversion(settings.conversion.value),
  });
  if (settings.column) markNameAsDeclared(property);
  return property;
}

function frozenConversion(conversion: ValueConversion): ValueConversion {
  return Object.freeze({
    type: conversion.type,
    toDatabase: (value: unknown) => conversion.toDatabase(value),
    fromDatabase: (stored: unknown) => conversion.fromDatabase(stored),
  });
}
