import { markNameAsDeclared } from '../../model/declared-names';
import type {
  EntityType,
  Model,
  Navigation,
  Property,
  Relationship,
  SkipNavigation,
} from '../../model/model';
import { getOrAdd } from '../../util/collections';
import { fromDbValue } from '../../values/db-value';
import { BrokenSnapshot, RestoredType } from './restored-type';
import type { PropertySnapshot, RelationshipSnapshot, Snapshot, SnapshotValue } from './snapshot';
import { fromSnapshotValue } from './snapshot-values';

type Mutable<T> = { -readonly [Name in keyof T]: T[Name] };

/**
 * Turns a snapshot back into a model with no classes. So the tables of an old migration are worked out by the same
 * code as those of today's model.
 */
export function restoreModel(snapshot: Snapshot): Model {
  const types = restoreTypes(snapshot);
  const typeNamed = (name: string): RestoredType => types.get(name) ?? refuseType(name);
  for (const type of types.values()) addColumnsAndKeys(type);
  const relationships = [...types.values()].flatMap((type) => addRelationships(type, typeNamed));
  for (const type of types.values()) inheritRelationships(type);

  const find = (name: unknown): EntityType | undefined => types.get(name as string);
  return {
    entityTypes: snapshot.types.map(({ name }) => typeNamed(name)),
    relationships,
    warnings: [],
    entityType: (name) => find(name) ?? refuseType(name as string),
    findEntityType: find,
    toJSON: needsClasses,
    toDebugString: needsClasses,
    toMermaid: needsClasses,
  };
}

/** Each type comes after its base. */
function restoreTypes(snapshot: Snapshot): Map<string, RestoredType> {
  const snapshots = new Map(snapshot.types.map((type) => [type.name, type]));
  const types = new Map<string, RestoredType>();
  const restore = (name: string): RestoredType =>
    getOrAdd(types, name, () => {
      const type = snapshots.get(name) ?? refuseType(name);
      // A type that is its own ancestor is then reported as missing.
      snapshots.delete(name);
      return new RestoredType(type, type.baseType === undefined ? undefined : restore(type.baseType));
    });
  for (const { name } of snapshot.types) restore(name);
  return types;
}

function addColumnsAndKeys(type: RestoredType): void {
  const { snapshot, baseType } = type;
  const { properties = [], keys = [], indexes = [], checks = [], seedRows = [], discriminator } = snapshot;
  const named = (names: readonly string[]): Property[] => names.map((name) => type.property(name));
  withName(type, snapshot);
  type.properties = [
    ...(baseType?.properties ?? []),
    ...properties.map((each) => restoreProperty(each, type)),
  ];
  type.keys =
    baseType?.keys ??
    keys.map((key) =>
      withName({ name: key.name, properties: named(key.properties), isPrimary: key.isPrimary ?? false }, key),
    );
  for (const key of type.keys) {
    for (const property of key.properties) (property as Mutable<Property>).isKey = true;
  }
  type.primaryKey = type.keys[0]?.properties ?? [];
  type.discriminator = discriminator === undefined ? baseType?.discriminator : type.property(discriminator);
  type.indexes = [
    ...(baseType?.indexes ?? []),
    ...indexes.map((index) => {
      const { name, isUnique = false, filter } = index;
      return withName({ name, properties: named(index.properties), isUnique, filter }, index);
    }),
  ];
  type.checkConstraints = [...(baseType?.checkConstraints ?? []), ...checks];
  type.seedRows = seedRows.map((row) =>
    Object.fromEntries(row.map(([name, value]) => [name, restoreValue(type.property(name), value)])),
  );
}

function restoreProperty(snapshot: PropertySnapshot, declaringType: EntityType): Property {
  const property: Mutable<Property> = {
    name: snapshot.name,
    declaringType,
    type: snapshot.type,
    isArray: snapshot.isArray ?? false,
    column: snapshot.column ?? snapshot.name,
    isNullable: snapshot.isNullable ?? false,
    isShadow: snapshot.isShadow ?? false,
    isKey: false,
    isForeignKey: false,
    isConcurrencyToken: false,
    isRowVersion: snapshot.isRowVersion ?? false,
    columnType: snapshot.columnType,
    maxLength: snapshot.maxLength,
    precision: snapshot.precision,
    scale: snapshot.scale,
    defaultValue: undefined,
    defaultSql: snapshot.defaultSql,
    generation: snapshot.generation,
    isGeneratedOnUpdate: snapshot.computedColumnSql !== undefined,
    computedColumnSql: snapshot.computedColumnSql,
    values: snapshot.values,
    conversion: undefined,
  };
  if (snapshot.defaultValue !== undefined) {
    property.defaultValue = restoreValue(property, snapshot.defaultValue);
  }
  return withName(property, snapshot);
}

function restoreValue(property: Property, value: SnapshotValue): unknown {
  return fromDbValue(property, fromSnapshotValue(property, value));
}

function addRelationships(type: RestoredType, typeNamed: (name: string) => RestoredType): Relationship[] {
  const joinEnds: JoinEnd[] = [];
  for (const snapshot of type.snapshot.relationships ?? []) {
    const principal = typeNamed(snapshot.principal);
    const relationship = restoreRelationship(snapshot, type, principal);
    type.relationships.push(relationship);
    principal.referencingRelationships.push(relationship);
    if (relationship.isOwnership) type.ownership = relationship;
    if (snapshot.isJoinEnd) joinEnds.push({ relationship, principal, name: snapshot.skipNavigation });
  }
  if (joinEnds.length > 0) addSkipNavigations(type, joinEnds);
  return type.relationships;
}

function restoreRelationship(
  snapshot: RelationshipSnapshot,
  dependent: RestoredType,
  principal: RestoredType,
): Relationship {
  const { isOneToOne = false, isRequired = false, requiresDependent = false } = snapshot;
  const relationship: Mutable<Relationship> = {
    kind: isOneToOne ? 'one-to-one' : 'one-to-many',
    principal,
    dependent,
    foreignKey: snapshot.foreignKey.map((name) => dependent.property(name)),
    principalKey: snapshot.principalKey.map((name) => principal.property(name)),
    dependentToPrincipal: undefined,
    principalToDependent: undefined,
    isRequired,
    isOwnership: snapshot.isOwnership ?? false,
    deleteBehavior: snapshot.deleteBehavior,
    constraintName: snapshot.name,
    explain: needsClasses,
  };
  for (const property of relationship.foreignKey) (property as Mutable<Property>).isForeignKey = true;

  const toPrincipal = addNavigation(snapshot.dependentToPrincipal, dependent, principal, relationship);
  const toDependent = addNavigation(snapshot.principalToDependent, principal, dependent, relationship);
  if (toPrincipal) Object.assign(toPrincipal, { inverse: toDependent, isRequired });
  if (toDependent) {
    Object.assign(toDependent, {
      inverse: toPrincipal,
      isRequired: requiresDependent,
      isCollection: !isOneToOne,
    });
  }
  relationship.dependentToPrincipal = toPrincipal;
  relationship.principalToDependent = toDependent;
  return withName(relationship, snapshot);
}

function addNavigation(
  name: string | undefined,
  declaringType: RestoredType,
  target: EntityType,
  relationship: Relationship,
): Navigation | undefined {
  if (name === undefined) return undefined;
  const navigation: Navigation = {
    name,
    declaringType,
    target,
    relationship,
    inverse: undefined,
    isCollection: false,
    isRequired: false,
    isSet: false,
    field: undefined,
    getValue: needsClasses,
    setValue: needsClasses,
  };
  declaringType.navigations.push(navigation);
  return navigation;
}

interface JoinEnd {
  readonly relationship: Relationship;
  readonly principal: RestoredType;
  readonly name: string | undefined;
}

function addSkipNavigations(joinEntityType: EntityType, ends: readonly JoinEnd[]): void {
  if (ends.length !== 2) {
    throw new BrokenSnapshot(`the join entity ${joinEntityType.name} does not have two ends`);
  }
  const [first, second] = ends.map(({ name, principal, relationship }, position) => {
    if (name === undefined) return undefined;
    const other = ends[1 - position]!;
    const navigation: Mutable<SkipNavigation> = {
      name,
      declaringType: principal,
      target: other.principal,
      joinEntityType,
      relationship,
      targetRelationship: other.relationship,
      inverse: undefined,
      isCollection: true,
      isSet: false,
      field: undefined,
      getValue: needsClasses,
      setValue: needsClasses,
    };
    principal.skipNavigations.push(navigation);
    return navigation;
  });
  if (first) first.inverse = second;
  if (second) second.inverse = first;
}

function inheritRelationships(type: RestoredType): void {
  const {
    baseType,
    snapshot: { embedded },
  } = type;
  if (embedded) type.navigations.sort((a, b) => embedded.indexOf(a.name) - embedded.indexOf(b.name));
  if (!baseType) return;
  type.navigations = [...baseType.navigations, ...type.navigations];
  type.skipNavigations = [...baseType.skipNavigations, ...type.skipNavigations];
  type.relationships = [...baseType.relationships, ...type.relationships];
  type.referencingRelationships = [...baseType.referencingRelationships, ...type.referencingRelationships];
}

function withName<Part extends Parameters<typeof markNameAsDeclared>[0]>(
  part: Part,
  { hasLongName }: { readonly hasLongName?: boolean },
): Part {
  if (hasLongName) markNameAsDeclared(part);
  return part;
}

function refuseType(name: string): never {
  throw new BrokenSnapshot(`${name} is used, but is not there`);
}

function needsClasses(): never {
  throw new TypeError('A model that was read from a snapshot has no classes.');
}
