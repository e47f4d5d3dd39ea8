import { compareText, firstFreeName, namesOf } from '../../util/text';
import type { PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import { addShadowProperty, newKey } from '../property-drafts';
import { findMemberInAnyCase, isNameTaken } from '../type-drafts';

/**
 * Join entities and owned types without a declared key use their foreign keys as the primary key. Sets those
 * keys, and returns the types that got one.
 */
export function keysFromForeignKeys(relationships: readonly RelationshipDraft[]): TypeDraft[] {
  const keyed: TypeDraft[] = [];
  relationships.forEach((relationship) => {
    const { dependent } = relationship;
    if (dependent.root.primaryKey || dependent.base || relationship.foreignKey.length === 0) return;
    const properties = relationship.isOwnership ? ownedKey(relationship) : joinKey(dependent);
    if (!properties) return;
    dependent.primaryKey = newKey(properties);
    keyed.push(dependent);
  });
  return keyed;
}

/** An owned type's key is its foreign key to the owner. In a collection, an `id` property is added to it. */
function ownedKey({ dependent, foreignKey, isUnique }: RelationshipDraft): readonly PropertyDraft[] {
  if (isUnique) return foreignKey;
  const declared = findMemberInAnyCase(dependent, 'id');
  if (declared?.kind === 'property' && !foreignKey.includes(declared)) return [...foreignKey, declared];
  const name = firstFreeName('id', (candidate) => isNameTaken(dependent, candidate));
  return [...foreignKey, addShadowProperty(dependent, name, 'int')];
}

/**
 * A join entity's key is both foreign keys. They are sorted by length and then by name, so the order does not
 * depend on which end declared the join.
 */
function joinKey(join: TypeDraft): PropertyDraft[] | undefined {
  const foreignKeys = join.relationships.filter(({ isJoin }) => isJoin).map(({ foreignKey }) => foreignKey);
  if (foreignKeys.length !== 2 || foreignKeys.some((foreignKey) => foreignKey.length === 0)) return undefined;
  foreignKeys.sort(
    (a, b) => a.length - b.length || compareText(namesOf(a).join('\0'), namesOf(b).join('\0')),
  );
  return [...new Set(foreignKeys.flat())];
}
