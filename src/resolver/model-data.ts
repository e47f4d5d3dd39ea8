import { annotationsIn, rulesByMemberOf } from '../declare';
import type {
  Diagnostic,
  KeyData,
  ModelData,
  NavigationData,
  PropertyData,
  PropertyRule,
  RelationshipData,
  TypeData,
} from '../model';
import { NONE, sorted, startsWith } from '../util/collections';
import { byName, namesOf } from '../util/text';
import type { ValueConversion } from '../values/scalar-type';
import type { KeyDraft, NavigationDraft, PropertyDraft, RelationshipDraft, TypeDraft } from './drafts';
import { generatedOnUpdateBy } from './property-drafts';
import type { Resolution } from './resolution';
import { isInline } from './type-drafts';

/** Turns the drafts of a successful resolution into the model's plain data. The result holds no draft. */
export function modelDataOf(
  { types, relationships }: Resolution,
  warnings: readonly Diagnostic[],
): ModelData {
  const positions = new Map(relationships.map((relationship, position) => [relationship, position]));
  return {
    types: types.map((type) => typeData(type, positions)),
    relationships: relationships.map(relationshipData),
    warnings,
  };
}

type Positions = ReadonlyMap<RelationshipDraft, number>;

function typeData(draft: TypeDraft, positions: Positions): TypeData {
  const { primaryKey, properties } = draft;
  const key = primaryKey?.properties ?? NONE;
  const rules = draft.class && rulesByMemberOf(draft.class);
  return {
    name: draft.name,
    class: draft.class,
    table: draft.table,
    schema: draft.schema,
    comment: draft.settings.comment?.value,
    annotations: annotationsIn(draft.settings),
    hasDeclaredName: draft.settings.table !== undefined,
    baseType: draft.base?.name,
    isView: draft.root.settings.isView?.value,
    isAbstract: draft.settings.isAbstract?.value,
    isJoinEntity: draft.isJoin,
    sharesOwnerTable: isInline(draft),
    discriminator: draft.discriminator?.name,
    discriminatorValue: draft.discriminatorValue,
    properties: (startsWith(properties, key) ? properties : [...new Set([...key, ...properties])]).map(
      (property) => propertyData(property, rules?.get(property.name)),
    ),
    keys: primaryKey ? [primaryKey, ...sorted(draft.alternateKeys, byName)].map(keyData) : NONE,
    indexes: sorted(draft.indexes, byName).map((index) => ({
      ...keyData(index),
      isUnique: index.isUnique,
      filter: index.filter,
      parts: index.parts,
      method: index.method,
    })),
    checks: sorted(draft.checkConstraints, byName),
    navigations: draft.navigations.map((navigation) => navigationData(navigation, positions)),
    seedRows: draft.seedRows.map((row) => Object.fromEntries(row)),
  };
}

function keyData({ name, declaredName, properties }: KeyDraft): KeyData {
  return { name, hasDeclaredName: declaredName !== undefined, properties: namesOf(properties) };
}

function propertyData(draft: PropertyDraft, rules: readonly PropertyRule[] | undefined): PropertyData {
  const { settings } = draft;
  const isRowVersion = settings.isRowVersion?.value;
  return {
    name: draft.name,
    type: draft.type,
    isArray: settings.isArray?.value,
    column: draft.column,
    hasDeclaredName: settings.column !== undefined,
    isNullable: draft.required === undefined,
    isShadow: draft.isShadow,
    isConcurrencyToken: isRowVersion || settings.isConcurrencyToken?.value,
    isRowVersion,
    columnType: settings.columnType?.value,
    maxLength: settings.maxLength?.value,
    precision: settings.precision?.value,
    scale: settings.scale?.value,
    defaultValue: settings.defaultValue?.value,
    defaultSql: settings.defaultSql?.value,
    generation: draft.generation,
    isGeneratedOnUpdate: generatedOnUpdateBy(draft) !== undefined,
    computedColumnSql: settings.computedColumnSql?.value,
    values: settings.values && [...new Set(settings.values.value)],
    enumType: settings.enumType?.value,
    collation: settings.collation?.value,
    comment: settings.comment?.value,
    conversion: settings.conversion && frozenConversion(settings.conversion.value),
    annotations: annotationsIn(settings),
    rules,
  };
}

function frozenConversion(conversion: ValueConversion): ValueConversion {
  return Object.freeze({
    type: conversion.type,
    toDatabase: (value: unknown) => conversion.toDatabase(value),
    fromDatabase: (stored: unknown) => conversion.fromDatabase(stored),
  });
}

function navigationData(draft: NavigationDraft, positions: Positions): NavigationData {
  const { name, isCollection, isSet, settings, skip } = draft;
  const field = settings.accessMode?.value === 'Property' ? undefined : settings.field?.value;
  const [target, relationship] = [draft.target.name, positions.get(draft.relationship!)!];
  const annotations = annotationsIn(settings);
  if (skip) {
    const targetRelationship = positions.get(skip.toTarget)!;
    return {
      kind: 'skip-navigation',
      name,
      target,
      relationship,
      isCollection,
      isSet,
      field,
      annotations,
      targetRelationship,
    };
  }
  const isOnDependent = draft.relationship!.dependentToPrincipal === draft;
  const isRequired = isOnDependent ? draft.relationship!.isRequired : requiresDependent(draft);
  return {
    kind: 'navigation',
    name,
    target,
    relationship,
    isCollection,
    isSet,
    field,
    annotations,
    isOnDependent,
    isRequired,
  };
}

/**
 * Whether a principal's reference must hold a dependent. `@Required()` has this effect only if the dependent
 * is owned. A fluent call always has it.
 */
function requiresDependent({ isCollection, settings, relationship }: NavigationDraft): boolean {
  if (isCollection || !settings.isRequired?.value) return false;
  return relationship!.isOwnership || settings.isRequired.source === 'fluent call';
}

function relationshipData(draft: RelationshipDraft): RelationshipData {
  return {
    name: draft.constraintName,
    hasDeclaredName: draft.settings.constraintName !== undefined,
    dependent: draft.dependent.name,
    foreignKey: namesOf(draft.foreignKey),
    principal: draft.principal.name,
    principalKey: namesOf(draft.principalKey),
    deleteBehavior: draft.deleteBehavior,
    updateBehavior: draft.settings.updateBehavior?.value,
    deferral: draft.settings.deferral?.value,
    isOneToOne: draft.isUnique,
    isRequired: draft.isRequired,
    isOwnership: draft.isOwnership,
    reasons: draft.decisions,
  };
}
