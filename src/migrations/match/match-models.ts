import { isProperty, type Model } from '../../model';
import { invalidAnswer, type Answers, type Rename } from './answers';
import { matchLinksByForeignKeys, matchLinksByNavigations } from './match-links';
import { matchForeignKeys, matchNamedProperties } from './match-properties';
import { matchChangedRoles, matchEntities, matchNewJoins, matchOwnedTypes } from './match-types';
import { Matching } from './matching';
import { isNavigation, isType, relationshipsUsing, type ModelPart } from './names';

/**
 * Works out which parts of two models are the same. A stored migration is matched again each time it runs, so a
 * change to these rules must not change the result for one that could be planned before.
 */
export function matchModels(before: Model, after: Model, answers: Answers): Matching {
  const matching = new Matching(before, after);
  matchEntities(matching, answers);
  matchNewJoins(matching, answers);
  matchOwnedTypes(matching, answers);
  matchLinksByNavigations(matching, answers);
  matchChangedRoles(matching, answers);
  // The types that were just matched, such as join classes, have owned types and navigations too.
  if (before.entityTypes.some((type) => !matching.types.newOf(type))) matchOwnedTypes(matching, answers);
  matchLinksByNavigations(matching, answers);
  matchNamedProperties(matching, answers);
  matchLinksByForeignKeys(matching, answers);
  matchForeignKeys(matching, answers);
  for (const rename of answers.renames) checkRename(matching, rename);
  return matching;
}

/** What an old part has become. */
export function newPartOf(matching: Matching, part: ModelPart): ModelPart | undefined {
  if (isType(part)) return matching.types.newOf(part);
  if (isProperty(part)) return matching.properties.newOf(part);
  return matching.ends.newOf(matching.oldLinks.endOf(part))?.navigation;
}

function checkRename(matching: Matching, { answer, before, after }: Rename): void {
  const isFollowed = (old: ModelPart): boolean =>
    after.some(
      (renamed) => newPartOf(matching, old) === renamed || areSameForeignKey(matching, old, renamed),
    );
  if (before.some(isFollowed)) return;
  throw invalidAnswer(answer, `cannot be followed: ${renameRule(before[0]!, after[0]!)}`);
}

/** A foreign key that now refers to another key gets new values, so it is not matched as a property. */
function areSameForeignKey(matching: Matching, before: ModelPart, after: ModelPart): boolean {
  if (!isProperty(before) || !isProperty(after)) return false;
  return relationshipsUsing(after).some((each) =>
    matching.oldRelationshipOf(each)?.foreignKey.includes(before),
  );
}

function renameRule(before: ModelPart, after: ModelPart): string {
  const onlyOnce = 'and only one thing can be renamed to it.';
  if (isType(before) && isType(after)) {
    return `the new type must have the same table or the same owner, ${onlyOnce}`;
  }
  if (isProperty(before) && isProperty(after)) {
    return `the new property must belong to the same entity, ${onlyOnce} If its class is renamed too, answer that as well.`;
  }
  if (isNavigation(before) && isNavigation(after)) {
    return `the new navigation must be between the same two types, ${onlyOnce} If a class is renamed too, answer that as well.`;
  }
  return 'both names must be of types, or both of properties, or both of navigations.';
}
