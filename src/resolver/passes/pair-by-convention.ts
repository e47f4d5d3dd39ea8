import { byConvention } from '../../declare';
import { groupBy } from '../../util/collections';
import type { NavigationDraft, TypeDraft } from '../drafts';
import { endOf, endWithoutNavigation, markPairingFailed, newPair } from '../pairs';
import { navigationsAreAmbiguous } from '../problems/ambiguous-navigations';
import type { Resolution } from '../resolution';

const ONLY_PAIR = byConvention(undefined, 'they are the only unpaired navigations between the two classes');
const NO_WAY_BACK = byConvention(undefined, 'no unpaired navigation leads back');

/**
 * Pairs the navigations that are still unpaired. Two navigations are paired when each class has exactly one
 * unpaired navigation to the other. If only one of the classes has any, each becomes a relationship with no
 * inverse. A class's navigations to itself are paired if there are exactly two, and a single one has no
 * inverse. Every other case is reported as ambiguous.
 */
export function pairByConvention(resolution: Resolution): void {
  const unpaired = new Map(
    resolution.types.filter(hasUnpaired).map((type) => [type, unpairedByTarget(type)]),
  );
  for (const [type, byTarget] of unpaired) {
    for (const [target, outward] of byTarget) {
      if (outward[0]!.pair) continue;
      if (target === type) pairBetween(resolution, outward.slice(0, 1), outward.slice(1));
      else pairBetween(resolution, outward, unpaired.get(target)?.get(type) ?? []);
    }
  }
}

function isUnpaired({ pair }: NavigationDraft): boolean {
  return pair === undefined;
}

function hasUnpaired({ navigations }: TypeDraft): boolean {
  return navigations.some(isUnpaired);
}

function unpairedByTarget({ navigations }: TypeDraft): Map<TypeDraft, NavigationDraft[]> {
  return groupBy(navigations.filter(isUnpaired), (navigation) => navigation.target);
}

function pairBetween(resolution: Resolution, outward: NavigationDraft[], back: NavigationDraft[]): void {
  if (back.length === 0) {
    for (const navigation of outward) pairWithoutInverse(resolution, navigation);
  } else if (outward.length === 1 && back.length === 1 && !hasEarlierPairingProblem(outward[0]!)) {
    resolution.pairs.push(newPair(endOf(outward[0]!), endOf(back[0]!), ONLY_PAIR));
  } else {
    if (!hasEarlierPairingProblem(outward[0]!)) resolution.report(navigationsAreAmbiguous(outward, back));
    markPairingFailed(...outward, ...back);
  }
}

function pairWithoutInverse(resolution: Resolution, navigation: NavigationDraft): void {
  const otherHasMany = navigation.isCollection ? false : undefined;
  resolution.pairs.push(
    newPair(endOf(navigation), endWithoutNavigation(navigation.target, otherHasMany), NO_WAY_BACK),
  );
}

/**
 * Whether a problem between the two classes has been reported, and may be the reason why these navigations
 * are unpaired.
 */
function hasEarlierPairingProblem({ declaringType, target }: NavigationDraft): boolean {
  return hasFailed(declaringType, target) || hasFailed(target, declaringType);
}

function hasFailed(type: TypeDraft, target: TypeDraft): boolean {
  if (!type.root.isIncomplete) return false;
  return (
    type.navigations.some((navigation) => navigation.target === target && navigation.pair === 'failed') ||
    [...type.declared].some(([name, { inverse }]) => inverse && type.members.get(name)?.kind === 'broken')
  );
}
