import { byName, namesOf } from '../../util/text';
import { isBytes, isDate, isMissing, isObject } from '../../util/type-guards';
import { toHex } from '../../values/bytes';
import { valueKey } from '../../values/value-key';
import type { Annotations } from '../annotations';
import { partsData } from '../index-parts';
import { declaredBy } from '../members';
import type {
  EntityType,
  Index,
  Member,
  Model,
  Navigation,
  Property,
  Relationship,
  SkipNavigation,
} from '../model';
import type { EntityTypeJson, ModelJson, PropertyJson, RelationshipJson } from '../model-json';

export function toJson(model: Model): ModelJson {
  return {
    format: 1,
    entityTypes: model.entityTypes.map(entityTypeJson),
    relationships: model.relationships.map(relationshipJson),
  };
}

// Members are sorted, so that the JSON does not depend on the order of decorators and fluent calls.
function entityTypeJson(type: EntityType): EntityTypeJson {
  const checks = declaredBy(type, 'checkConstraints');
  return withoutUndefined({
    name: type.name,
    table: type.table,
    schema: type.schema,
    comment: type.comment,
    annotations: annotationsJson(type),
    isView: type.isView || undefined,
    isKeyless: type.isKeyless || undefined,
    baseType: type.baseType?.name,
    isAbstract: type.isAbstract,
    isJoinEntity: type.isJoinEntity,
    isOwned: type.isOwned,
    discriminator: type.discriminator?.name,
    discriminatorValue: type.discriminatorValue,
    properties: declaredBy(type, 'properties').sort(byName).map(propertyJson),
    keys: declaredBy(type, 'keys').map(({ name, properties, isPrimary }) => ({
      name,
      properties: namesOf(properties),
      isPrimary,
    })),
    indexes: declaredBy(type, 'indexes').map(indexJson),
    checkConstraints: checks.length > 0 ? checks.map(({ name, sql }) => ({ name, sql })) : undefined,
    navigations: declaredBy(type, 'navigations').sort(byName).map(navigationJson),
    skipNavigations: declaredBy(type, 'skipNavigations').sort(byName).map(skipNavigationJson),
    seedRows: type.seedRows.length > 0 ? type.seedRows.map((row) => seedRowJson(type, row)) : undefined,
  });
}

function indexJson(index: Index): EntityTypeJson['indexes'][number] {
  const { name, properties, isUnique, filter, method } = index;
  return withoutUndefined({
    name,
    properties: namesOf(properties),
    isUnique,
    filter,
    parts: partsData(index),
    method,
  });
}

function navigationJson(navigation: Navigation): EntityTypeJson['navigations'][number] {
  const { name, target, isCollection, isRequired } = navigation;
  return withoutUndefined({
    name,
    target: target.name,
    isCollection,
    isRequired,
    annotations: annotationsJson(navigation),
  });
}

function skipNavigationJson(navigation: SkipNavigation): EntityTypeJson['skipNavigations'][number] {
  return withoutUndefined({
    name: navigation.name,
    target: navigation.target.name,
    inverse: navigation.inverse?.name,
    joinEntityType: navigation.joinEntityType.name,
    foreignKey: namesOf(navigation.relationship.foreignKey),
    annotations: annotationsJson(navigation),
  });
}

function propertyJson(property: Property): PropertyJson {
  return withoutUndefined({
    name: property.name,
    type: property.type,
    isArray: property.isArray || undefined,
    column: property.column,
    isNullable: property.isNullable,
    isShadow: property.isShadow,
    isConcurrencyToken: property.isConcurrencyToken || undefined,
    isRowVersion: property.isRowVersion || undefined,
    hasConversion: property.conversion ? true : undefined,
    columnType: property.columnType,
    maxLength: property.maxLength,
    precision: property.precision,
    scale: property.scale,
    defaultValue: valueJson(property, property.defaultValue),
    defaultSql: property.defaultSql,
    generation: property.generation,
    isGeneratedOnUpdate: property.isGeneratedOnUpdate || undefined,
    computedColumnSql: property.computedColumnSql,
    values: property.values && [...property.values],
    enumType: property.enumType,
    collation: property.collation,
    comment: property.comment,
    annotations: annotationsJson(property),
  });
}

function relationshipJson(relationship: Relationship): RelationshipJson {
  return withoutUndefined({
    kind: relationship.kind,
    principal: relationship.principal.name,
    dependent: relationship.dependent.name,
    foreignKey: namesOf(relationship.foreignKey),
    principalKey: namesOf(relationship.principalKey),
    dependentToPrincipal: relationship.dependentToPrincipal?.name,
    principalToDependent: relationship.principalToDependent?.name,
    isRequired: relationship.isRequired,
    isOwnership: relationship.isOwnership,
    deleteBehavior: relationship.deleteBehavior,
    updateBehavior: relationship.updateBehavior,
    deferral: relationship.deferral,
    constraintName: relationship.constraintName,
  });
}

/** A copy, because the rest of the JSON is the caller's to edit too. */
function annotationsJson({ annotations }: EntityType | Member): Annotations | undefined {
  return Object.keys(annotations).length > 0
    ? (JSON.parse(JSON.stringify(annotations)) as Annotations)
    : undefined;
}

function seedRowJson(type: EntityType, row: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const names = Object.keys(row).sort();
  return Object.fromEntries(names.map((name) => [name, valueJson(type.property(name), row[name])]));
}

/** The stored form of a value, converted to something that JSON can hold. */
export function valueJson({ conversion, isArray }: Property, value: unknown): unknown {
  const stored = conversion && !isMissing(value) ? conversion.toDatabase(value) : value;
  return isArray && Array.isArray(stored) ? stored.map(storedValueJson) : storedValueJson(stored);
}

function storedValueJson(stored: unknown): unknown {
  if (typeof stored === 'bigint') return String(stored);
  if (isDate(stored)) return stored.toJSON();
  if (isBytes(stored)) return toHex(stored);
  return isObject(stored) ? JSON.parse(valueKey(stored) as string) : stored;
}

function withoutUndefined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}
