import {
  byConvention,
  mergeSettings,
  withSameSource,
  type RelationshipSettings,
  type Setting,
  type Settings,
} from '../declare';
import { NONE } from '../util/collections';
import type { NavigationDraft, Pair, PairEnd, RelationshipDraft, TypeDraft } from './drafts';
import { inverseIsInherited, inversePointsElsewhere, navigationIsItsOwnInverse } from './problems/pairing';
import { ownedTypeIsPrincipal } from './problems/types';
import type { Resolution } from './resolution';
import { isSameOrDerived } from './type-drafts';

const UNDECIDED = byConvention(undefined, '');

export function endOf(navigation: NavigationDraft): PairEnd {
  return { type: navigation.declaringType, navigation, hasMany: navigation.isCollection };
}

export function endWithoutNavigation(type: TypeDraft, hasMany: boolean | undefined): PairEnd {
  return { type, navigation: undefined, hasMany };
}

export function oppositeEnd(pair: Pair, end: PairEnd): PairEnd {
  return end === pair.near ? pair.far : pair.near;
}

export function newPair(near: PairEnd, far: PairEnd, decision: Setting<unknown>): Pair {
  const pair: Pair = { near, far, decision, statements: [] };
  joinPair(near, pair, far);
  joinPair(far, pair, near);
  return pair;
}

function joinPair({ navigation }: PairEnd, pair: Pair, opposite: PairEnd): void {
  if (!navigation) return;
  navigation.pair = pair;
  // If a navigation to a base class is paired with a navigation of a subclass, its target becomes that
  // subclass.
  navigation.target = opposite.type;
}

/** Marks navigations whose pairing problem has been reported, so that later passes skip them. */
export function markPairingFailed(...navigations: (NavigationDraft | undefined)[]): void {
  for (const navigation of navigations) {
    if (!navigation) continue;
    navigation.pair ??= 'failed';
    navigation.declaringType.root.isIncomplete = true;
    navigation.target.root.isIncomplete = true;
  }
}

/** Returns whether `inverse` can lead back from `target` to `start`. If it cannot, reports why. */
export function checkInverse(
  resolution: Resolution,
  start: PairEnd,
  target: TypeDraft,
  inverse: NavigationDraft,
  by: string,
): boolean {
  if (inverse === start.navigation) {
    resolution.report(navigationIsItsOwnInverse(inverse, by));
  } else if (!isSameOrDerived(start.type, inverse.target)) {
    resolution.report(inversePointsElsewhere(start, inverse, by));
  } else if (inverse.declaringType !== target) {
    resolution.report(inverseIsInherited(start, target, inverse, by));
  } else {
    return true;
  }
  return false;
}

export function fluentSettingsOf(pair: Pair): Settings<RelationshipSettings> {
  const settings: Settings<RelationshipSettings> = {};
  for (const { statement } of pair.statements) mergeSettings(settings, statement.settings);
  return settings;
}

/** Turns a pair into a relationship, with the pair's fluent settings. Its keys are found later. */
export function addRelationship(
  resolution: Resolution,
  pair: Pair,
  dependent: Setting<PairEnd>,
): RelationshipDraft {
  const principal = oppositeEnd(pair, dependent.value);
  const relationship: RelationshipDraft = {
    principal: principal.type,
    dependent: dependent.value.type,
    dependentToPrincipal: dependent.value.navigation,
    principalToDependent: principal.navigation,
    isUnique: principal.hasMany === false,
    settings: fluentSettingsOf(pair),
    statements: pair.statements.length === 0 ? NONE : pair.statements.map(({ statement }) => statement),
    decisions: {
      pairing: pair.decision,
      dependent: withSameSource(undefined, dependent),
      foreignKey: UNDECIDED,
      principalKey: UNDECIDED,
      isRequired: UNDECIDED,
      deleteBehavior: UNDECIDED,
      constraintName: UNDECIDED,
    },
    isOwnership: false,
    prefersPrimaryKey: false,
    isJoin: false,
    skipToPrincipal: undefined,
    foreignKey: NONE,
    principalKey: NONE,
    isRequired: false,
    deleteBehavior: 'ClientSetNull',
    constraintName: '',
  };
  if (principal.navigation) principal.navigation.relationship = relationship;
  if (dependent.value.navigation) dependent.value.navigation.relationship = relationship;
  relationship.dependent.relationships.push(relationship);
  resolution.relationships.push(relationship);
  return relationship;
}

export function isLoneReference(pair: Pair): boolean {
  return pair.far.hasMany === undefined;
}

/**
 * Returns whether a foreign key can refer to this end. It cannot refer to an owned type, and that is
 * reported.
 */
export function checkPrincipal(resolution: Resolution, pair: Pair, principal: PairEnd): boolean {
  if (!principal.type.ownedThrough) return true;
  resolution.report(
    ownedTypeIsPrincipal(principal, oppositeEnd(pair, principal)),
    pair.near.type,
    pair.far.type,
  );
  return false;
}
