import { withDerivedTypes, type EntityType } from '../../model';
import { dependenciesFirst } from '../../util/graph';
import type { Answers } from './answers';
import type { Matching } from './matching';
import { isType } from './names';

/** Entities are matched by name. The joins of many-to-manys and owned types follow their navigations instead. */
export function matchEntities(matching: Matching, answers: Answers): void {
  const { before, after, types } = matching;
  for (const rename of answers.renames) {
    const [old, renamed] = [rename.before[0]!, rename.after[0]!];
    if (isType(old) && isType(renamed) && !old.sharesOwnerTable && !renamed.sharesOwnerTable) {
      if (!old.isOwned || !renamed.isOwned) types.add(old, renamed);
    }
  }
  for (const old of before.entityTypes) {
    const same = after.findEntityType(old.name);
    if (same && isEntity(old) && isEntity(same) && !answers.speaksOf(old)) types.add(old, same);
  }
  matchHierarchies(matching);
}

function isEntity({ isOwned, isJoinEntity }: EntityType): boolean {
  return !isOwned && !isJoinEntity;
}

/** A table goes with its root or, if that is gone, with a subclass. A class that ends up in another table is a new class. */
function matchHierarchies({ before, types, tables }: Matching): void {
  const roots = before.entityTypes.filter(({ baseType }) => !baseType);
  for (const root of roots) {
    const same = types.newOf(root);
    if (same && !same.baseType) tables.add(root, same);
  }
  for (const root of roots) {
    for (const type of withDerivedTypes(root)) {
      const same = types.newOf(type);
      if (same && !tables.add(root, same.rootType)) types.remove(type);
    }
  }
}

export function matchOwnedTypes(matching: Matching, answers: Answers): void {
  const owned = matching.before.entityTypes.filter(({ isOwned }) => isOwned);
  const ownersFirst = dependenciesFirst(owned, ({ ownership }) => (ownership ? [ownership.principal] : []));
  for (const old of ownersFirst.filter(({ isOwned }) => isOwned)) {
    const renamed = answers.renames.find(({ before }) => before.includes(old))?.after.filter(isType);
    const candidates = renamed?.filter(
      ({ ownership }) => ownership && matching.becomes(old.ownership!.principal, ownership.principal),
    );
    const sameMember = ownedThroughSameMember(matching, old);
    const same = candidates ? (candidates.find((each) => each === sameMember) ?? candidates[0]) : sameMember;
    const isClaimed = !renamed && answers.renames.some(({ after }) => after.includes(same!));
    if (same && !isClaimed && !answers.drops.has(old)) matchType(matching, old, same);
  }
}

function ownedThroughSameMember(matching: Matching, { ownership }: EntityType): EntityType | undefined {
  const { name } = ownership!.principalToDependent!;
  const navigation = matching.inheritedMember(ownership!.principal, (type) => type.findNavigation(name));
  return navigation && navigation.target.ownership?.principalToDependent === navigation
    ? navigation.target
    : undefined;
}

/**
 * A class that becomes a many-to-many's join keeps its rows. It must be matched before the links are, or it would
 * be taken for a new table that other links can be moved into.
 */
export function matchNewJoins(matching: Matching, answers: Answers): void {
  for (const old of matching.before.entityTypes) {
    if (matching.after.findEntityType(old.name)?.isJoinEntity) matchChangedRole(matching, answers, old);
  }
}

/** A class may become owned, or stop being owned or a many-to-many's join. It keeps its table. */
export function matchChangedRoles(matching: Matching, answers: Answers): void {
  for (const old of matching.before.entityTypes) matchChangedRole(matching, answers, old);
}

function matchChangedRole(matching: Matching, answers: Answers, old: EntityType): void {
  const same = matching.after.findEntityType(old.name);
  if (!same || isEntity(old) === isEntity(same) || answers.speaksOf(old)) return;
  if ([old, same].every((type) => !type.sharesOwnerTable && !type.discriminator)) {
    matchType(matching, old, same);
  }
}

export function matchType({ types, tables }: Matching, before: EntityType, after: EntityType): boolean {
  if (!types.add(before, after)) return false;
  if (!before.sharesOwnerTable && !after.sharesOwnerTable) tables.add(before.rootType, after.rootType);
  return true;
}
