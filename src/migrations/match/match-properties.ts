import { declaredBy, isProperty, type EntityType, type Property, type Relationship } from '../../model';
import { sameItems } from '../../util/collections';
import type { Answers } from './answers';
import type { Link } from './links';
import { isDropped } from './match-links';
import { rowOwnerOf, type Matching } from './matching';
import { relationshipsUsing } from './names';

/** Matches the properties that the user renamed, and those that kept their names. */
export function matchNamedProperties(matching: Matching, answers: Answers): void {
  const { properties } = matching;
  for (const { before, after } of answers.renames) {
    for (const old of before.filter(isProperty)) {
      const candidates = after.filter(isProperty).filter((each) => canMoveTo(matching, old, each));
      const renamed =
        candidates.find((each) => matching.types.newOf(old.declaringType) === each.declaringType) ??
        candidates[0];
      if (renamed) properties.add(old, renamed);
    }
  }
  for (const type of matching.before.entityTypes) {
    for (const old of declaredBy(type, 'properties')) {
      if (answers.speaksOf(old)) continue;
      const same = matching.inheritedMember(type, (heir) => heir.findProperty(old.name));
      // The name of a shadow foreign key says nothing: it follows its relationship.
      const followsLink = same?.isForeignKey && old.isForeignKey && (old.isShadow || same.isShadow);
      if (same && !followsLink) properties.add(old, same);
    }
  }
  for (const [old, same] of matching.tables) matchDiscriminators(matching, old, same);
}

/** A value can move between the classes of a hierarchy, and between an entity and its owned references. */
export function canMoveTo(matching: Matching, before: Property, after: Property): boolean {
  if (matching.types.newOf(before.declaringType) === after.declaringType) return true;
  const [oldOwner, newOwner] = [rowOwnerOf(before.declaringType), rowOwnerOf(after.declaringType)];
  return matching.tables.newOf(oldOwner.rootType) === newOwner.rootType;
}

function matchDiscriminators(
  { properties }: Matching,
  { discriminator: old }: EntityType,
  { discriminator: same }: EntityType,
): void {
  if (old && same && (old.isShadow || same.isShadow)) properties.add(old, same);
}

/** A foreign key follows its relationship, whatever it is called, while it refers to the same key. */
export function matchForeignKeys(matching: Matching, answers: Answers): void {
  const settled = new Set<Relationship>();
  const settle = (relationship: Relationship): void => {
    if (settled.has(relationship)) return;
    settled.add(relationship);
    // The principal's key may be a foreign key itself.
    relationship.principalKey.flatMap(relationshipsUsing).forEach(settle);
    matchForeignKey(matching, relationship);
  };
  matching.after.relationships.forEach(settle);

  // The values of a dropped relationship must not pass for the keys of another type.
  for (const link of matching.oldLinks.all.filter((each) => isDropped(each, answers))) {
    if (!replacementOf(matching, link)) continue;
    for (const old of link.relationship!.foreignKey) if (!old.isKey) matching.properties.remove(old);
  }
}

/** A new relationship to another type that has taken over all of an old relationship's foreign key. */
export function replacementOf(matching: Matching, link: Link): Relationship | undefined {
  const { relationship: old } = link;
  if (!old || matching.newLinkOf(link)) return undefined;
  const kept = old.foreignKey.map((property) => matching.properties.newOf(property));
  return (kept[0] ? relationshipsUsing(kept[0]) : []).find(
    (each) =>
      sameItems(each.foreignKey, kept) &&
      !matching.oldRelationshipOf(each) &&
      !matching.becomes(old.principal, each.principal),
  );
}

function matchForeignKey(matching: Matching, relationship: Relationship): void {
  const { properties } = matching;
  const old = matching.oldRelationshipOf(relationship);
  if (!old) return;
  relationship.foreignKey.forEach((property, position) => {
    const oldPosition = old.principalKey.indexOf(properties.oldOf(relationship.principalKey[position])!);
    const namesake = properties.oldOf(property);
    // It kept its name, but will hold the values of another key.
    if (namesake && old.foreignKey.includes(namesake) && namesake !== old.foreignKey[oldPosition]) {
      properties.remove(namesake);
    }
  });
  relationship.foreignKey.forEach((property, position) => {
    const oldPosition = old.principalKey.indexOf(properties.oldOf(relationship.principalKey[position])!);
    if (oldPosition >= 0) properties.add(old.foreignKey[oldPosition]!, property);
  });
}
