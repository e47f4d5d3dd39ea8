import { ownColumnsOf, type EntityType, type Relationship } from '../../model';
import type { Matching } from './matching';
import { memberOfLink, type ModelPart } from './names';

/**
 * What a many-to-many's join holds besides its links, if the join is removed. The links may live on in a foreign key,
 * but these values are lost.
 */
export function lostPayloadOf(matching: Matching, join: EntityType): ModelPart[] {
  const { before, oldLinks, types, properties } = matching;
  const manyToMany = oldLinks.through(join);
  if (!manyToMany || types.newOf(join)) return [];
  const values = ownColumnsOf(join).filter(
    ({ isForeignKey, isKey, generation, computedColumnSql }) =>
      !isForeignKey && !(isKey && generation !== undefined) && computedColumnSql === undefined,
  );
  const goesWithJoin = (relationship: Relationship): boolean => {
    const { dependent, principal, foreignKey, isOwnership } = relationship;
    if (dependent === join) return !manyToMany.ends.some(({ reference }) => reference === relationship);
    if (principal !== join) return false;
    if (isOwnership) return true;
    return matching.heirsOf(dependent).length > 0 && foreignKey.some((each) => !properties.newOf(each));
  };
  const related = before.relationships
    .filter(goesWithJoin)
    .map((each) => (each.isOwnership ? each.dependent : memberOfLink(oldLinks.of(each))));
  return [...values, ...related];
}
