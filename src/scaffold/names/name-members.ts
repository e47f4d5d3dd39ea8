import { tableText } from '../../relational';
import { isIdentifier } from '../../util/code-text';
import { groupBy, sameItems } from '../../util/collections';
import {
  columnNamesOf,
  propertyId,
  type ManyToManyPlan,
  type ModelPlan,
  type NavigationPlan,
  type PropertyPlan,
  type RelationshipPlan,
  type TypePlan,
} from '../plan/plan';
import type { Inflector } from './inflector';
import type { ClassNames } from './known-names';
import { isNamedAsRole, roleOf } from './roles';
import { camelCase, identifierOf, NameScope, pascalCase, wordsOf } from './words';

/** What every object has already. */
const RESERVED_MEMBERS = new Set([...Object.getOwnPropertyNames(Object.prototype), 'toJSON', 'prototype']);

/** Names the members of every class. Known names go first, then properties, references and collections. */
export function nameMembers(
  plan: ModelPlan,
  known: ReadonlyMap<string, ClassNames>,
  inflector: Inflector,
): void {
  const scopes = new Map(
    plan.types.map((type) => [type, scopeWithKnownNames(type, known.get(tableText(type.table)))]),
  );
  const name = (navigation: NavigationPlan | undefined, candidates: () => string[][]): void => {
    if (!navigation || navigation.name) return;
    navigation.name = scopes
      .get(navigation.owner)!
      .take(candidates().map((words) => identifierOf(camelCase(words), '_')));
  };
  const namedAsRoles = new Set(
    plan.relationships.filter(isNamedAsRole).map(({ foreignKey }) => foreignKey[0]!),
  );
  for (const [type, scope] of scopes) nameProperties(type, scope, namedAsRoles);

  for (const relationship of plan.relationships) {
    name(relationship.reference, () => referenceNames(relationship));
  }
  for (const own of groupBy(plan.relationships, ({ dependent }) => dependent).values()) {
    for (const relationship of own) {
      const isOneOfSeveral = own.some(
        (other) => other !== relationship && other.principal === relationship.principal,
      );
      name(relationship.inverse, () => inverseNames(relationship, isOneOfSeveral, inflector));
    }
  }
  // Of two joins between the same classes, the one that is named after just those gets the plain names.
  for (const { join, ends } of plan.manyToManys.toSorted((a, b) => extraWordsOf(a) - extraWordsOf(b))) {
    ends.forEach(({ collection }, position) =>
      name(collection, () => {
        const plural = inflector.plural(roleOf(ends[1 - position]!.relationship));
        return [plural, [...plural, 'via', ...wordsOf(join.name)]];
      }),
    );
  }
}

function scopeWithKnownNames(
  { properties, navigations }: TypePlan,
  known: ClassNames | undefined,
): NameScope {
  const scope = new NameScope(RESERVED_MEMBERS);
  const names = new Map(known?.members.map(({ id, name }) => [id, name]));
  const knownName = (id: string): string => {
    const name = names.get(id) ?? '';
    return isIdentifier(name) && scope.isFree(name) ? scope.take([name]) : '';
  };
  for (const property of properties) property.name = knownName(propertyId(property));
  for (const navigation of navigations) navigation.name = knownName(navigation.id);
  return scope;
}

/** A foreign key such as `created_by` becomes `createdById`, which leaves `createdBy` for its navigation. */
function nameProperties(
  { properties }: TypePlan,
  scope: NameScope,
  namedAsRoles: ReadonlySet<PropertyPlan>,
): void {
  const usualName = ({ column: { name } }: PropertyPlan): string =>
    /^[a-z][A-Za-z\d]*$/.test(name) ? name : identifierOf(camelCase(wordsOf(name)), 'column');
  // A column that has the very name gets it before one that only comes out as it.
  const rankOf = (property: PropertyPlan): number =>
    namedAsRoles.has(property) ? 2 : Number(usualName(property) !== property.column.name);
  for (const property of properties.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const name = usualName(property);
    property.name ||= scope.take([
      ...(namedAsRoles.has(property) ? [`${name}Id`] : []),
      name,
      `${name}Value`,
    ]);
  }
}

function referenceNames(relationship: RelationshipPlan): string[][] {
  const role = roleOf(relationship);
  const principal = wordsOf(relationship.principal.name);
  const withPrincipal = sameItems(role.slice(-principal.length), principal) ? [] : [[...role, ...principal]];
  const byColumns =
    relationship.foreignKey.length > 1 ? [[...principal, 'by', ...columnWords(relationship)]] : [];
  return [role, ...withPrincipal, ...byColumns, [...role, 'entity']];
}

/** `films` where that is clear, and otherwise `filmsByOriginalLanguage`. */
function inverseNames(
  relationship: RelationshipPlan,
  isOneOfSeveral: boolean,
  inflector: Inflector,
): string[][] {
  const { dependent, principal, isUnique, reference } = relationship;
  const dependents = isUnique ? wordsOf(dependent.name) : inflector.plural(wordsOf(dependent.name));
  const role = wordsOf(reference!.name);
  const byRole = [
    [...dependents, 'by', ...role],
    [...dependents, 'by', ...columnWords(relationship)],
  ];
  if (dependent === principal) {
    return role[0] === 'parent' ? [[isUnique ? 'child' : 'children'], ...byRole] : byRole;
  }
  const isUsualRole = pascalCase(role).toLowerCase() === principal.name.toLowerCase();
  return isOneOfSeveral && !isUsualRole ? byRole : [dependents, ...byRole];
}

function columnWords({ foreignKey }: RelationshipPlan): string[] {
  return columnNamesOf(foreignKey).flatMap(wordsOf);
}

/** How many words a join's name has, beyond those of the two classes. */
function extraWordsOf({ join, ends }: ManyToManyPlan): number {
  const ofEnds = ends.flatMap(({ collection }) => wordsOf(collection.owner.name));
  return wordsOf(join.name).filter((word) => !ofEnds.includes(word)).length;
}
