import { schemaSql } from '../../dialects';
import {
  declaredBy,
  hasDeclaredName,
  isToInlineType,
  partsData,
  type EntityType,
  type Index,
  type Model,
  type NameablePart,
  type Property,
  type Relationship,
} from '../../model';
import { compareText, namesOf } from '../../util/text';
import { INVALID, toDbValue } from '../../values/db-value';
import type {
  IndexSnapshot,
  PropertySnapshot,
  RelationshipSnapshot,
  SeedRowSnapshot,
  Snapshot,
  SnapshotValue,
  TypeSnapshot,
} from './snapshot';
import { toSnapshotValue } from './snapshot-values';

/** Every database accepts a name of this many bytes. */
const SHORT_NAME = 63;

class Unstorable extends Error {}

/** @throws ModelError if a property has no known type, or a default or a seed value is not of its type. */
export function takeSnapshot(model: Model): Snapshot {
  try {
    const joinEnds = joinEndsOf(model);
    const types = model.entityTypes.filter(({ isView }) => !isView);
    return { format: 1, types: types.map((type) => typeSnapshot(type, joinEnds)) };
  } catch (error) {
    // No database can store such a model, and schemaSql lists every reason.
    if (error instanceof Unstorable) schemaSql(model, 'postgres');
    throw error;
  }
}

/** The relationships of join entities, each with the name of its principal's skip navigation. */
type JoinEnds = ReadonlyMap<Relationship, string | undefined>;

function joinEndsOf({ entityTypes }: Model): JoinEnds {
  const ends = new Map<Relationship, string | undefined>();
  for (const type of entityTypes) {
    for (const { name, relationship, targetRelationship } of type.skipNavigations) {
      ends.set(relationship, name);
      if (!ends.has(targetRelationship)) ends.set(targetRelationship, undefined);
    }
  }
  return ends;
}

function typeSnapshot(type: EntityType, joinEnds: JoinEnds): TypeSnapshot {
  const embedded = declaredBy(type, 'navigations').filter(isToInlineType);
  return compact({
    name: type.name,
    table: type.table,
    schema: type.schema,
    hasLongName: hasLongName(type, type.table),
    comment: type.comment,
    baseType: type.baseType?.name,
    isAbstract: type.isAbstract,
    isJoinEntity: type.isJoinEntity,
    sharesOwnerTable: type.sharesOwnerTable,
    discriminator: type.baseType ? undefined : type.discriminator?.name,
    discriminatorValue: type.discriminatorValue,
    properties: declaredBy(type, 'properties').map(propertySnapshot),
    keys: declaredBy(type, 'keys').map((key) =>
      compact({
        name: key.name,
        hasLongName: hasLongName(key, key.name),
        properties: namesOf(key.properties),
        isPrimary: key.isPrimary,
      }),
    ),
    indexes: declaredBy(type, 'indexes').map(indexSnapshot),
    checks: declaredBy(type, 'checkConstraints').map(({ name, sql }) => ({ name, sql })),
    relationships: declaredBy(type, 'relationships').map((relationship) =>
      relationshipSnapshot(relationship, joinEnds),
    ),
    embedded: embedded.length > 1 ? namesOf(embedded) : undefined,
    seedRows: type.seedRows.map((row) => seedRowSnapshot(type, row)),
  });
}

function propertySnapshot(property: Property): PropertySnapshot {
  const { name, column, defaultValue } = property;
  if (property.type === 'unknown') throw new Unstorable();
  const snapshot = compact({
    name,
    type: property.type,
    isArray: property.isArray,
    column: column === name ? undefined : column,
    hasLongName: hasLongName(property, column),
    isNullable: property.isNullable,
    isShadow: property.isShadow,
    isRowVersion: property.isRowVersion,
    columnType: property.columnType,
    maxLength: property.maxLength,
    precision: property.precision,
    scale: property.scale,
    defaultSql: property.defaultSql,
    generation: property.generation,
    computedColumnSql: property.computedColumnSql,
    values: property.values && [...property.values],
    enumType: property.enumType,
    collation: property.collation,
    comment: property.comment,
  });
  return defaultValue === undefined
    ? snapshot
    : { ...snapshot, defaultValue: valueOf(property, defaultValue) };
}

function indexSnapshot(index: Index): IndexSnapshot {
  const { name, isUnique, filter, method } = index;
  const properties = namesOf(index.properties);
  const parts = partsData(index);
  return {
    ...compact({ name, hasLongName: hasLongName(index, name), properties, isUnique, filter, parts, method }),
    properties,
  };
}

function relationshipSnapshot(relationship: Relationship, joinEnds: JoinEnds): RelationshipSnapshot {
  return compact({
    name: relationship.constraintName,
    hasLongName: hasLongName(relationship, relationship.constraintName),
    foreignKey: namesOf(relationship.foreignKey),
    principal: relationship.principal.name,
    principalKey: namesOf(relationship.principalKey),
    deleteBehavior: relationship.deleteBehavior,
    updateBehavior: relationship.updateBehavior,
    deferral: relationship.deferral,
    isOneToOne: relationship.kind === 'one-to-one',
    isRequired: relationship.isRequired,
    isOwnership: relationship.isOwnership,
    requiresDependent: relationship.isOwnership && relationship.principalToDependent?.isRequired,
    dependentToPrincipal: relationship.dependentToPrincipal?.name,
    principalToDependent: relationship.principalToDependent?.name,
    isJoinEnd: joinEnds.has(relationship),
    skipNavigation: joinEnds.get(relationship),
  });
}

function seedRowSnapshot(type: EntityType, row: Readonly<Record<string, unknown>>): SeedRowSnapshot {
  return Object.keys(row)
    .sort(compareText)
    .map((name) => [name, valueOf(type.property(name), row[name])]);
}

function valueOf(property: Property, value: unknown): SnapshotValue {
  const dbValue = toDbValue(property, value);
  if (dbValue === INVALID) throw new Unstorable();
  return toSnapshotValue(property, dbValue);
}

function hasLongName(part: NameablePart, name: string): boolean {
  return hasDeclaredName(part) && new TextEncoder().encode(name).length > SHORT_NAME;
}

/** Leaves out the fields that are undefined, false or an empty list. */
export function compact<Fields extends object>(fields: Fields): Fields {
  const kept: Partial<Fields> = {};
  for (const name in fields) {
    const value = fields[name];
    if (value !== undefined && value !== false && !(Array.isArray(value) && value.length === 0)) {
      kept[name] = value;
    }
  }
  return kept as Fields;
}
