import { declaredBy, type Relationship } from '../../model';
import type { Answers } from './answers';
import { otherEnd, type Link, type LinkEnd } from './links';
import { matchType } from './match-types';
import type { Matching } from './matching';
import { findNavigation, isNavigation } from './names';

/** A relationship is the same one while either navigation keeps its name and target, or is renamed. */
export function matchLinksByNavigations(matching: Matching, answers: Answers): void {
  const { oldLinks, newLinks, types } = matching;
  for (const { before, after } of answers.renames) {
    for (const old of before.filter(isNavigation)) {
      after
        .filter(isNavigation)
        .some((renamed) => matchEnds(matching, oldLinks.endOf(old), newLinks.endOf(renamed)));
    }
  }
  for (const link of oldLinks.all) {
    if (matching.newLinkOf(link)) continue;
    const ownership = link.relationship?.isOwnership ? types.newOf(link.holder)?.ownership : undefined;
    if (ownership) matchEnds(matching, link.ends[0], newLinks.of(ownership).ends[0]);
    link.ends.some((end) => {
      const { navigation } = end;
      if (!navigation || answers.speaksOf(navigation)) return false;
      const same = matching.inheritedMember(end.type, (type) => findNavigation(type, navigation.name));
      return same !== undefined && matchEnds(matching, end, newLinks.endOf(same));
    });
  }
}

/** Matches the relationships that have no navigation in common, by their foreign keys. */
export function matchLinksByForeignKeys(matching: Matching, answers: Answers): void {
  for (const link of matching.oldLinks.all) {
    const { relationship: old, holder } = link;
    if (!old || matching.newLinkOf(link) || isDropped(link, answers)) continue;
    const [heir] = matching.heirsOf(holder);
    const candidates = (heir?.relationships ?? []).filter(
      (each) =>
        !matching.oldLinkOf(matching.newLinks.of(each)) && matching.becomes(old.principal, each.principal),
    );
    const isOnlyWay =
      declaredBy(holder, 'relationships').filter(({ principal }) => principal === old.principal).length === 1;
    const isJoinEnd = (holder.isJoinEntity || heir?.isJoinEntity) && candidates.length === 1 && isOnlyWay;
    const same = isJoinEnd
      ? candidates[0]
      : candidates.find((each) => hasSameForeignKey(matching, old, each));
    if (same) matchEnds(matching, link.ends[0], matching.newLinks.of(same).ends[0]);
  }
}

function hasSameForeignKey({ properties }: Matching, before: Relationship, after: Relationship): boolean {
  // If a navigation was replaced by another, only the user knows whether they mean the same.
  const replacesNavigation =
    (before.dependentToPrincipal && after.dependentToPrincipal) ||
    (before.principalToDependent && after.principalToDependent);
  return (
    before.foreignKey.length === after.foreignKey.length &&
    before.foreignKey.every((property, position) => {
      const other = after.foreignKey[position]!;
      return properties.newOf(property) === other || (!replacesNavigation && property.name === other.name);
    })
  );
}

export function isDropped({ ends, relationship, holder }: Link, { drops }: Answers): boolean {
  const parts = [...ends.map(({ navigation }) => navigation), ...(relationship?.foreignKey ?? [holder])];
  return parts.some((part) => part && drops.has(part));
}

/** Whether an old link could be a new one, with these two ends in the same place. */
export function canBeSameEnd(matching: Matching, before: LinkEnd, after: LinkEnd): boolean {
  if (matching.newLinkOf(before.link) || matching.oldLinkOf(after.link)) return false;
  if (
    !matching.becomes(before.type, after.type) ||
    !matching.becomes(otherEnd(before).type, otherEnd(after).type)
  ) {
    return false;
  }
  // Links are moved only into a new join table, never among the rows of another.
  const oldJoin = after.link.relationship ? undefined : matching.types.oldOf(after.link.holder);
  return oldJoin === undefined || (oldJoin === before.link.holder && !before.link.relationship);
}

function matchEnds(matching: Matching, before: LinkEnd, after: LinkEnd): boolean {
  if (!canBeSameEnd(matching, before, after)) return false;
  const pairs = [
    [before, after],
    [otherEnd(before), otherEnd(after)],
  ] as const;
  for (const [old, same] of pairs) matching.ends.add(old, same);
  const areManyToMany = !before.link.relationship && !after.link.relationship;
  if (areManyToMany && matchType(matching, before.link.holder, after.link.holder)) {
    for (const [old, same] of pairs) {
      matchEnds(
        matching,
        matching.oldLinks.of(old.reference!).ends[0],
        matching.newLinks.of(same.reference!).ends[0],
      );
    }
  }
  return true;
}
