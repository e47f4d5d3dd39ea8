import { tableText, type DatabaseTable } from '../../relational';
import { groupBy, isSameSet, sameItems } from '../../util/collections';
import { compareText } from '../../util/text';
import type { ScaffoldContext } from './context';
import {
  columnNamesOf,
  type ManyToManyEnd,
  type ManyToManyPlan,
  type ModelPlan,
  type NavigationPlan,
  type PropertyPlan,
  type RelationshipPlan,
  type TypePlan,
} from './plan';
import { planRelationships, uniqueSetsOf } from './plan-relationships';
import { planType } from './plan-types';

/** Decides the model's types, relationships and navigations. Nothing has a name yet. */
export function planModel(
  context: ScaffoldContext,
  tables: readonly DatabaseTable[],
  keepsJoinClasses: boolean,
): ModelPlan {
  const types = tables.map((table) => planType(context, table));
  const relationships = planRelationships(context, types);
  const principals = new Set(relationships.map(({ principal }) => principal));
  const byDependent = groupBy(relationships, ({ dependent }) => dependent);
  const joins = [...byDependent].filter(([type, own]) => isPureJoin(context, type, own));
  for (const [join, own] of joins) {
    join.hasClass = keepsJoinClasses || principals.has(join) || needsClass(join);
    // A row with a null links nothing. With required ends, taking a link away deletes its row.
    for (const part of [...own, ...join.properties]) part.isRequired = true;
  }

  // A class lists its references first, then what refers to it.
  const withClass = relationships.filter(({ dependent }) => dependent.hasClass).sort(byPosition);
  for (const relationship of withClass) addReference(relationship);
  for (const relationship of withClass) addInverse(relationship);
  const manyToManys = joins.map(([join, own]) => manyToManyOf(join, own.sort(byPosition)));
  for (const type of types) dropRepeatedNames(type, byDependent.get(type) ?? []);
  return { types, relationships, manyToManys };
}

function byPosition(a: RelationshipPlan, b: RelationshipPlan): number {
  const positionOf = ({ dependent, foreignKey }: RelationshipPlan): number =>
    dependent.properties.indexOf(foreignKey.at(-1)!);
  if (a.dependent === b.dependent) return positionOf(a) - positionOf(b);
  return compareText(tableText(a.dependent.table), tableText(b.dependent.table));
}

/** A table of just two foreign keys, which together are unique. It may also have a generated key. */
function isPureJoin(
  context: ScaffoldContext,
  type: TypePlan,
  relationships: readonly RelationshipPlan[],
): boolean {
  const { properties, primaryKey, table } = type;
  const linksTwoRows =
    relationships.length === 2 &&
    relationships.every(({ isUnique, principal }) => !isUnique && principal.table !== table);
  if (!linksTwoRows || !primaryKey || table.columns.length !== properties.length) return false;
  const pair = [...new Set(relationships.flatMap(({ foreignKey }) => foreignKey))];
  const others = properties.filter((property) => !pair.includes(property));
  if (others.length === 0) return isSameSet(pair, primaryKey.properties);
  return (
    !context.usesFirstRules &&
    sameItems(others, primaryKey.properties) &&
    others.length === 1 &&
    isGenerated(others[0]!) &&
    relationships.every(({ onDelete }) => onDelete !== 'SET NULL') &&
    uniqueSetsOf(type).some((unique) => isSameSet(unique.properties, pair))
  );
}

function isGenerated({ isIdentity, type, column }: PropertyPlan): boolean {
  return isIdentity || (type === 'uuid' && column.defaultSql !== undefined);
}

/** Whether a join table has settings that are clearer on a class. */
function needsClass({ properties, alternateKeys }: TypePlan): boolean {
  return (
    alternateKeys.length > 0 ||
    properties.some(({ values, isIdentity, references }) => values ?? (references && isIdentity))
  );
}

function addNavigation(id: string, owner: TypePlan, target: TypePlan, isCollection: boolean): NavigationPlan {
  const navigation = { id, name: '', owner, target, isCollection };
  owner.navigations.push(navigation);
  return navigation;
}

function columnsText({ foreignKey }: RelationshipPlan): string {
  return `(${columnNamesOf(foreignKey).join(', ')})`;
}

function addReference(relationship: RelationshipPlan): void {
  const { dependent, principal } = relationship;
  const id = `${columnsText(relationship)} to ${tableText(principal.table)}`;
  relationship.reference = addNavigation(id, dependent, principal, false);
}

function addInverse(relationship: RelationshipPlan): void {
  const { dependent, principal, isUnique } = relationship;
  if (!dependent.primaryKey) return;
  const id = `from ${tableText(dependent.table)} ${columnsText(relationship)}`;
  relationship.inverse = addNavigation(id, principal, dependent, !isUnique);
}

function manyToManyOf(join: TypePlan, [first, second]: readonly RelationshipPlan[]): ManyToManyPlan {
  const endOf = (relationship: RelationshipPlan, other: RelationshipPlan): ManyToManyEnd => {
    const id = `through ${tableText(join.table)} ${columnsText(relationship)}`;
    return { relationship, collection: addNavigation(id, relationship.principal, other.principal, true) };
  };
  return { join, ends: [endOf(first!, second!), endOf(second!, first!)], stated: new Set() };
}

/** SQLite lets a table give two constraints one name, and a model does not. */
function dropRepeatedNames(
  { primaryKey, alternateKeys, indexes }: TypePlan,
  relationships: readonly RelationshipPlan[],
): void {
  for (const constraints of [
    [...indexes, ...alternateKeys, ...(primaryKey ? [primaryKey] : [])],
    relationships,
  ]) {
    const seen = new Set<string | undefined>();
    for (const constraint of constraints) {
      const lowerName = constraint.name?.toLowerCase();
      if (seen.has(lowerName)) constraint.name = undefined;
      seen.add(lowerName);
    }
  }
}
