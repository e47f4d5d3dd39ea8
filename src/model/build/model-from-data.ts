import { groupBy, NONE, sameItems, sorted } from '../../util/collections';
import { byName } from '../../util/text';
import type { Mutable } from '../../util/type-guards';
import { markNameAsDeclared, type NameablePart } from '../declared-names';
import { toDebugView } from '../export/debug-view';
import { toJson } from '../export/json';
import { toMermaid } from '../export/mermaid';
import { frozenCopy } from '../frozen-copy';
import type { IndexPartData } from '../index-parts';
import type { EntityType, Index, Key, Model, Property, Relationship, Table } from '../model';
import { FrozenEntityType } from './entity-type';
import type { IndexData, KeyData, ModelData, Nameable, RelationshipData, TypeData } from './model-data';
import { FrozenNavigation, FrozenSkipNavigation } from './navigation';
import { FrozenProperty } from './property';
import { FrozenRelationship } from './relationship';
import { tablesOf } from './tables';
import { TypeIndex } from './type-index';

/** Thrown if the data names something that it does not have. */
export class BrokenModelData extends Error {}

/** Builds the frozen model, from the resolver's result or from a migration's snapshot. */
export function modelFromData(data: ModelData): Model {
  const { entityTypes, relationships } = new ModelBuilder(data).build();
  const index = new TypeIndex(entityTypes);
  let tables: readonly Table[] | undefined;
  const model: Model = {
    entityTypes,
    relationships,
    get tables() {
      return (tables ??= tablesOf(entityTypes));
    },
    warnings: Object.freeze(data.warnings),
    entityType: (classOrName) => index.get(classOrName),
    findEntityType: (classOrName) => index.find(classOrName),
    entityTypeOf: (entity) => index.typeOf(entity),
    toJSON: () => toJson(model),
    toDebugString: () => toDebugView(model),
    toMermaid: () => toMermaid(model),
  };
  return Object.freeze(model);
}

class ModelBuilder {
  /** The types that have not been started. */
  readonly #waiting: Map<string, TypeData>;
  /** Each type comes after its base, so that it can extend the base's lists. */
  readonly #types = new Map<string, readonly [FrozenEntityType, TypeData]>();
  #relationships: readonly FrozenRelationship[] = NONE;
  readonly #skipNavigations = new Map<Relationship, FrozenSkipNavigation>();

  constructor(private readonly data: ModelData) {
    this.#waiting = new Map(data.types.map((type) => [type.name, type]));
  }

  build(): Pick<Model, 'entityTypes' | 'relationships'> {
    const entityTypes = this.data.types.map(({ name }) => this.#typeNamed(name));
    const relationships = this.data.relationships.map((each) => this.#relationship(each));
    this.#relationships = relationships;
    const byDependent = groupBy(relationships, ({ dependent }) => dependent);
    const byPrincipal = groupBy(relationships, ({ principal }) => principal);
    const byBase = groupBy(entityTypes, ({ baseType }) => baseType);
    this.#types.forEach(([type, data]) => {
      const base = type.baseType;
      type.derivedTypes = extend(undefined, byBase.get(type) ?? NONE);
      type.relationships = extend(base?.relationships, byDependent.get(type) ?? NONE);
      type.referencingRelationships = extend(base?.referencingRelationships, byPrincipal.get(type) ?? NONE);
      this.#addNavigations(type, data);
    });
    entityTypes.forEach(freezeType);
    relationships.forEach(Object.freeze);
    return {
      entityTypes: Object.freeze(sorted(entityTypes, byName)),
      relationships: Object.freeze(relationships),
    };
  }

  #typeNamed(name: string): FrozenEntityType {
    const known = this.#types.get(name);
    if (known) return known[0];
    // A type that is its own ancestor is reported as missing.
    const data = this.#waiting.get(name) ?? refuseMissing(name);
    this.#waiting.delete(name);
    const type = new FrozenEntityType(
      data,
      data.baseType === undefined ? undefined : this.#typeNamed(data.baseType),
    );
    addColumnsAndKeys(marked(type, data), data);
    this.#types.set(name, [type, data]);
    return type;
  }

  #relationship(data: RelationshipData): FrozenRelationship {
    const [dependent, principal] = [this.#typeNamed(data.dependent), this.#typeNamed(data.principal)];
    const foreignKey = propertiesNamed(dependent, data.foreignKey);
    foreignKey.forEach((property) => ((property as Mutable<Property>).isForeignKey = true));
    const key = propertiesNamed(principal, data.principalKey);
    const principalKey = sameItems(key, principal.primaryKey) ? principal.primaryKey : key;
    const relationship = new FrozenRelationship(data, dependent, foreignKey, principal, principalKey);
    if (data.isOwnership) Object.assign(dependent, { isOwned: true, ownership: relationship });
    return marked(relationship, data);
  }

  #addNavigations(type: FrozenEntityType, { navigations: given }: TypeData): void {
    const navigations: FrozenNavigation[] = [];
    const skipNavigations: FrozenSkipNavigation[] = [];
    given.forEach((data) => {
      const [target, relationship] = [this.#typeNamed(data.target), this.#relationships[data.relationship]!];
      if (data.kind === 'navigation') {
        const navigation = new FrozenNavigation(data, type, target, relationship);
        navigation.isRequired = data.isRequired;
        navigation.isOnDependent = data.isOnDependent;
        relationship[data.isOnDependent ? 'dependentToPrincipal' : 'principalToDependent'] = navigation;
        makeInverses(
          navigation,
          relationship[data.isOnDependent ? 'principalToDependent' : 'dependentToPrincipal'],
        );
        navigations.push(navigation);
      } else {
        const navigation = new FrozenSkipNavigation(data, type, target, relationship);
        navigation.targetRelationship = this.#relationships[data.targetRelationship]!;
        this.#skipNavigations.set(relationship, navigation);
        makeInverses(navigation, this.#skipNavigations.get(navigation.targetRelationship));
        skipNavigations.push(navigation);
      }
    });
    type.navigations = extend(type.baseType?.navigations, navigations);
    type.skipNavigations = extend(type.baseType?.skipNavigations, skipNavigations);
    type.members = Object.freeze([...type.properties, ...type.navigations, ...type.skipNavigations]);
  }
}

function addColumnsAndKeys(type: FrozenEntityType, data: TypeData): void {
  const base = type.baseType;
  const keyOf = (key: KeyData, position: number): Key => {
    const properties = propertiesNamed(type, key.properties);
    properties.forEach((property) => ((property as Mutable<Property>).isKey = true));
    markIfAlone(properties);
    return marked(Object.freeze({ name: key.name, properties, isPrimary: position === 0 }), key);
  };
  type.properties = extend(
    base?.properties,
    data.properties.map((each) => marked(new FrozenProperty(each, type), each)),
  );
  type.keys = base?.keys ?? extend(undefined, data.keys.map(keyOf));
  type.primaryKey = type.keys[0]?.properties ?? NONE;
  type.discriminator =
    data.discriminator === undefined ? base?.discriminator : propertiesNamed(type, [data.discriminator])[0];
  type.indexes = extend(
    base?.indexes,
    data.indexes.map((index) => indexOf(index, type)),
  );
  type.checkConstraints = extend(base?.checkConstraints, frozenCopy(data.checks));
  type.seedRows = data.seedRows.length > 0 ? frozenCopy(data.seedRows) : NONE;
}

function indexOf(data: IndexData, type: EntityType): Index {
  const { name, isUnique = false, filter, method } = data;
  const given = data.parts ?? data.properties.map((property): IndexPartData => ({ property }));
  const parts = given.map(({ property, sql, descending = false, operatorClass }) =>
    Object.freeze({
      property: property === undefined ? undefined : propertiesNamed(type, [property])[0],
      sql,
      descending,
      operatorClass,
    }),
  );
  const properties = propertiesNamed(type, data.properties);
  if (isUnique && filter === undefined) markIfAlone(properties);
  return marked(
    Object.freeze({ name, properties, parts: Object.freeze(parts), isUnique, filter, method }),
    data,
  );
}

/** A property is unique if it is the only one in a unique constraint. */
function markIfAlone(properties: readonly Property[]): void {
  if (properties.length === 1) (properties[0] as Mutable<Property>).isUnique = true;
}

/** `findProperty` cannot be used yet, because it would remember the members as they are now. */
function propertiesNamed(type: EntityType, names: readonly string[]): readonly Property[] {
  return Object.freeze(
    names.map(
      (name) => type.properties.find((each) => each.name === name) ?? refuseMissing(`${type.name}.${name}`),
    ),
  );
}

function marked<Part extends NameablePart>(part: Part, { hasDeclaredName }: Nameable): Part {
  if (hasDeclaredName) markNameAsDeclared(part);
  return part;
}

function freezeType(type: EntityType): void {
  type.properties.forEach(Object.freeze);
  type.navigations.forEach(Object.freeze);
  type.skipNavigations.forEach(Object.freeze);
  Object.freeze(type);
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

export function refuseMissing(name: string): never {
  throw new BrokenModelData(`${name} is used, but is not there`);
}
