import { byConvention, byDecorator, mergeSettings, withSameSource } from '../../declare';
import type { NavigationDraft, TypeDraft } from '../drafts';
import { applyNavigationSettings } from '../navigation-settings';
import { addRelationship, endOf, endWithoutNavigation, newPair } from '../pairs';
import { ownerNavigationIsWrong } from '../problems/types';
import type { Resolution } from '../resolution';
import { isSameOrDerived } from '../type-drafts';

const OWNED_BY_DECORATOR = byDecorator(undefined, '@Owned()');
const OWNED_DEPENDS = 'an owned object depends on its owner';

/**
 * Makes each owned type a dependent of its owner. If the owned class has exactly one reference to the owner's
 * class, that is the inverse navigation.
 */
export function relateOwnedTypes(resolution: Resolution): void {
  for (const type of resolution.types) {
    const navigation = type.ownedThrough;
    if (!navigation) continue;
    const { ownership } = navigation.settings;
    const back = findOwnerNavigation(resolution, type, navigation);
    const owned = back ? endOf(back) : endWithoutNavigation(type, false);
    const decision = ownership ? withSameSource(undefined, ownership) : OWNED_BY_DECORATOR;

    const pair = newPair(endOf(navigation), owned, decision);
    const relationship = addRelationship(resolution, pair, byConvention(owned, OWNED_DEPENDS));
    relationship.isOwnership = true;
    if (ownership) mergeSettings(relationship.settings, ownership.value.settings);
    applyNavigationSettings(resolution, relationship);
  }
}

function findOwnerNavigation(
  resolution: Resolution,
  type: TypeDraft,
  toOwned: NavigationDraft,
): NavigationDraft | undefined {
  const candidates = type.navigations.filter(
    (navigation) =>
      !navigation.pair &&
      !navigation.isCollection &&
      isSameOrDerived(toOwned.declaringType, navigation.target),
  );
  const name = toOwned.settings.ownership?.value.ownerNavigation ?? toOwned.settings.inverse?.value;
  if (name !== undefined) {
    const named = candidates.find((navigation) => navigation.name === name);
    if (!named && type.members.get(name)?.kind !== 'broken') {
      resolution.report(ownerNavigationIsWrong(toOwned, name));
    }
    return named;
  }
  const declared = candidates.find((navigation) => navigation.settings.inverse?.value === toOwned.name);
  const unclaimed = candidates.filter(({ settings }) => !settings.inverse && !settings.foreignKey);
  return declared ?? (unclaimed.length === 1 ? unclaimed[0] : undefined);
}
