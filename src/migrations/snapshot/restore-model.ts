import {
  BrokenModelData,
  modelFromData,
  refuseMissing,
  type Model,
  type Nameable,
  type NavigationData,
  type PropertyData,
  type RelationshipData,
  type TypeData,
} from '../../model';
import { append, groupBy } from '../../util/collections';
import { dependenciesFirst } from '../../util/graph';
import { fromDbValue } from '../../values/db-value';
import type {
  PropertySnapshot,
  RelationshipSnapshot,
  Snapshot,
  SnapshotValue,
  TypeSnapshot,
} from './snapshot';
import { fromSnapshotValue } from './snapshot-values';

/**
 * Turns a snapshot back into a model with no classes. So the tables of an old migration are worked out by the same
 * code as those of today's model.
 */
export function restoreModel(snapshot: Snapshot): Model {
  const types = new Map(snapshot.types.map((type) => [type.name, type]));
  const baseFirst = dependenciesFirst(snapshot.types, ({ baseType }) => [types.get(baseType!) ?? []].flat());
  const relationships = baseFirst.flatMap(({ name, relationships = [] }) =>
    relationships.map((each) => ({ ...withName(each), dependent: name })),
  );
  const navigations = navigationsOf(relationships);
  return modelFromData({
    types: snapshot.types.map((type) => typeData(type, navigations.get(type.name) ?? [], types)),
    relationships,
    warnings: [],
  });
}

function typeData(
  type: TypeSnapshot,
  navigations: NavigationData[],
  types: ReadonlyMap<string, TypeSnapshot>,
): TypeData {
  const { properties = [], keys = [], indexes = [], checks = [], seedRows = [], embedded = [] } = type;
  const propertyNamed = (name: string): PropertySnapshot => {
    for (let owner: TypeSnapshot | undefined = type; owner; owner = types.get(owner.baseType!)) {
      const property = owner.properties?.find((each) => each.name === name);
      if (property) return property;
    }
    return refuseMissing(`${type.name}.${name}`);
  };
  return {
    ...withName(type),
    properties: properties.map(propertyData),
    keys: keys.map(withName),
    indexes: indexes.map(withName),
    checks,
    navigations: navigations.sort((a, b) => embedded.indexOf(a.name) - embedded.indexOf(b.name)),
    seedRows: seedRows.map((row) =>
      Object.fromEntries(row.map(([name, value]) => [name, restoreValue(propertyNamed(name), value)])),
    ),
  };
}

function propertyData(property: PropertySnapshot): PropertyData {
  const { defaultValue, computedColumnSql } = property;
  return {
    ...withName(property),
    defaultValue: defaultValue === undefined ? undefined : restoreValue(property, defaultValue),
    isGeneratedOnUpdate: computedColumnSql !== undefined,
  };
}

function restoreValue(property: PropertySnapshot, value: SnapshotValue): unknown {
  return fromDbValue(property, fromSnapshotValue(property, value));
}

/** A snapshot names each navigation in its relationship. This gives them by the name of the type that declares them. */
function navigationsOf(
  relationships: readonly (RelationshipSnapshot & RelationshipData)[],
): Map<string, NavigationData[]> {
  const byType = new Map<string, NavigationData[]>();
  const joinEnds = groupBy(
    [...relationships.keys()].filter((at) => relationships[at]!.isJoinEnd),
    (at) => relationships[at]!.dependent,
  );
  relationships.forEach((data, relationship) => {
    const { dependent, principal, dependentToPrincipal, principalToDependent, skipNavigation } = data;
    const common = { kind: 'navigation', relationship, isCollection: false } as const;
    if (dependentToPrincipal !== undefined) {
      append(byType, dependent, {
        ...common,
        name: dependentToPrincipal,
        target: principal,
        isOnDependent: true,
        isRequired: data.isRequired ?? false,
      });
    }
    if (principalToDependent !== undefined) {
      const [isCollection, isRequired] = [!data.isOneToOne, data.requiresDependent ?? false];
      append(byType, principal, {
        ...common,
        name: principalToDependent,
        target: dependent,
        isOnDependent: false,
        isCollection,
        isRequired,
      });
    }
    const ends = data.isJoinEnd ? joinEnds.get(dependent)! : undefined;
    if (ends && ends.length !== 2) {
      throw new BrokenModelData(`the join entity ${dependent} does not have two ends`);
    }
    if (!ends || skipNavigation === undefined) return;
    const targetRelationship = ends.find((end) => end !== relationship)!;
    const target = relationships[targetRelationship]!.principal;
    append(byType, principal, {
      kind: 'skip-navigation',
      name: skipNavigation,
      target,
      relationship,
      targetRelationship,
      isCollection: true,
    });
  });
  return byType;
}

/** A snapshot records that the user chose a name only where that matters: if the name may be too long. */
function withName<Part extends { readonly hasLongName?: boolean }>(part: Part): Part & Nameable {
  return { ...part, hasDeclaredName: part.hasLongName };
}
