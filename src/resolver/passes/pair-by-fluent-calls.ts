import { withSameSource, type RelationshipStatement, type StatementEnd } from '../../declare';
import { append } from '../../util/collections';
import { namesOf } from '../../util/text';
import type { NavigationDraft, Pair, PairEnd, TypeDraft } from '../drafts';
import {
  checkInverse,
  endOf,
  endWithoutNavigation,
  fluentSettingsOf,
  markPairingFailed,
  newPair,
  oppositeEnd,
} from '../pairs';
import { callText } from '../problems/describe';
import { namesNoNavigation } from '../problems/members';
import { navigationInTwoPairs, navigationOfWrongMultiplicity } from '../problems/pairing';
import { ownedClassInStatement } from '../problems/types';
import type { Resolution } from '../resolution';
import { findMember } from '../type-drafts';

/**
 * Each `has….with…` statement pairs two ends. Statements about the same navigations are merged, whichever end
 * they start from. A statement with no navigations is merged into one that has navigations, if both name the
 * same foreign key.
 */
export function pairByFluentCalls(resolution: Resolution): void {
  const statements = resolution.types.flatMap((type) =>
    type.facts.flatMap((facts) => facts.statements.map((statement) => ({ type, statement }))),
  );
  statements.sort((a, b) => a.statement.call.order! - b.statement.call.order!);
  for (const { type, statement } of statements) pairStatement(resolution, type, statement);
  resolution.pairs = mergePairsWithSameForeignKey(resolution.pairs);
}

function pairStatement(resolution: Resolution, type: TypeDraft, statement: RelationshipStatement): void {
  const ends = resolveEnds(resolution, type, statement);
  if (!ends) return;
  const [start, other] = ends;
  const existing = start.navigation?.pair ?? other.navigation?.pair;
  if (existing === 'failed') {
    markPairingFailed(start.navigation, other.navigation);
  } else if (existing) {
    mergeInto(resolution, existing, statement, ends);
  } else {
    const calls = `${statement.call.reason}.${other.hasMany ? 'withMany' : 'withOne'}()`;
    const pair = newPair(start, other, { ...withSameSource(undefined, statement.call), reason: calls });
    pair.statements.push({ statement, start });
    resolution.pairs.push(pair);
  }
}

function resolveEnds(
  resolution: Resolution,
  type: TypeDraft,
  statement: RelationshipStatement,
): [PairEnd, PairEnd] | undefined {
  const navigation = navigationOf(resolution, type, statement, 'has');
  if (navigation === 'failed') return undefined;
  const target = navigation?.target ?? resolution.typesByClass.get(statement.target!);
  if (!target || target.ownedThrough?.declaringType === type) {
    resolution.report(ownedClassInStatement(type, statement, target?.name ?? statement.target!.name), type);
    return undefined;
  }
  // Without a `with…` call, conventions pair the navigation. If there is no navigation either, the
  // relationship is a one-to-many.
  if (navigation && !statement.inverse) return undefined;
  const inverseEnd = statement.inverse ?? { navigation: undefined, isCollection: !statement.isCollection };

  const start = navigation ? endOf(navigation) : endWithoutNavigation(type, statement.isCollection);
  const call = callText('with', inverseEnd.isCollection);
  const inverse = navigationOf(resolution, target, inverseEnd, 'with');
  if (!inverse) return [start, endWithoutNavigation(target, inverseEnd.isCollection)];
  if (inverse !== 'failed' && checkInverse(resolution, start, target, inverse, call)) {
    return [start, endOf(inverse)];
  }
  markPairingFailed(navigation);
  type.root.isIncomplete = true;
  return undefined;
}

function navigationOf(
  resolution: Resolution,
  type: TypeDraft,
  { navigation: name, isCollection }: StatementEnd,
  verb: 'has' | 'with',
): NavigationDraft | 'failed' | undefined {
  if (name === undefined) return undefined;
  const member = findMember(type, name);
  if (member?.kind !== 'navigation') {
    const call = callText(verb, isCollection);
    if (member?.kind !== 'broken') resolution.report(namesNoNavigation(type, name, call), type);
    return 'failed';
  }
  if (member.isCollection === isCollection) return member;
  resolution.report(navigationOfWrongMultiplicity(member, verb));
  markPairingFailed(member);
  return 'failed';
}

function mergeInto(
  resolution: Resolution,
  pair: Pair,
  statement: RelationshipStatement,
  [start, other]: [PairEnd, PairEnd],
): void {
  const sameStart = [pair.near, pair.far].find(
    (end) => isSameEnd(end, start) && isSameEnd(oppositeEnd(pair, end), other),
  );
  if (sameStart) {
    pair.statements.push({ statement, start: sameStart });
    return;
  }
  const [shared, rival] = start.navigation?.pair === pair ? [start, other] : [other, start];
  const partner = pair.near.navigation === shared.navigation ? pair.far : pair.near;
  resolution.report(navigationInTwoPairs(shared.navigation!, partner, rival));
  markPairingFailed(start.navigation, other.navigation);
}

function isSameEnd(a: PairEnd, b: PairEnd): boolean {
  return a.type === b.type && a.navigation === b.navigation && a.hasMany === b.hasMany;
}

function mergePairsWithSameForeignKey(pairs: readonly Pair[]): Pair[] {
  const withNavigations = new Map<string | undefined, Pair[]>();
  for (const pair of pairs) {
    if (hasNavigation(pair)) append(withNavigations, foreignKeySignature(pair), pair);
  }
  withNavigations.delete(undefined);
  return pairs.filter((pair) => {
    const [original] = hasNavigation(pair) ? [] : (withNavigations.get(foreignKeySignature(pair)) ?? []);
    for (const { statement, start } of original ? pair.statements : []) {
      const isNear = original!.near.type === start.type && original!.near.hasMany === start.hasMany;
      original!.statements.push({ statement, start: isNear ? original!.near : original!.far });
    }
    return !original;
  });
}

function hasNavigation({ near, far }: Pair): boolean {
  return near.navigation !== undefined || far.navigation !== undefined;
}

/** Returns a text that is equal for two pairs if they have the same ends and name the same foreign key. */
function foreignKeySignature(pair: Pair): string | undefined {
  const foreignKey = fluentSettingsOf(pair).foreignKey?.value;
  if (!foreignKey) return undefined;
  const ends = [pair.near, pair.far].map((end) => `${end.type.name} ${end.hasMany}`).sort();
  const dependent = pair.statements.findLast(({ statement }) => statement.ends.dependent)?.statement.ends
    .dependent;
  return JSON.stringify([ends, dependent?.value.name, namesOf(foreignKey)]);
}
