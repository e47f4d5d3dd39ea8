import { byConvention, mergeSettings, type JoinFacts, type RelationshipStatement } from '../../declare';
import { append } from '../../util/collections';
import { byName, compareText, firstFreeName } from '../../util/text';
import type { Pair, PairEnd, RelationshipDraft, TypeDraft } from '../drafts';
import { toMemberNames } from '../navigation-settings';
import { addRelationship, checkPrincipal, endWithoutNavigation, newPair, oppositeEnd } from '../pairs';
import {
  joinEndIsAmbiguous,
  joinEndIsWrong,
  joinIsDeclaredTwice,
  joinIsShared,
  joinStatementIsUnsupported,
  joinWasNumbered,
} from '../problems/joins';
import { keylessTypeCannot } from '../problems/keyless';
import { classesShareName, mistakeIn } from '../problems/types';
import type { Resolution } from '../resolution';
import { keylessBy, newType } from '../type-drafts';
import { discoverKeysOf } from './discover-keys';
import { mapMembersOf } from './map-members';

const JOIN_DEPENDS = 'a join entity depends on both ends of its many-to-many';
const JOINS_MANY_TO_MANY = byConvention(
  undefined,
  'a many-to-many needs a relationship from its join entity to each end',
);

/** A `usingEntity` call, with the end that `hasMany` was called on. */
interface JoinCall {
  readonly join: JoinFacts;
  readonly source: PairEnd;
}

/**
 * Turns each many-to-many into a join entity with a relationship to each end. Its collections become skip
 * navigations. A join class keeps the relationships that it already has. A join entity with no class is named
 * after both ends.
 */
export function createJoins(resolution: Resolution): void {
  if (resolution.pairs.length === 0) return;
  const names = new JoinNames(resolution);
  for (const pair of namedJoinsFirst(resolution.pairs)) {
    if (![pair.near, pair.far].every((end) => checkPrincipal(resolution, pair, end))) continue;
    const calls = joinCallsOf(pair);
    const join = findOrAddJoinType(resolution, pair, calls, names);
    if (join) connect(resolution, pair, join, calls);
  }
  resolution.pairs = [];
}

function joinCallsOf(pair: Pair): JoinCall[] {
  return pair.statements.flatMap(({ statement, start }) =>
    statement.joins.map((join) => ({ join, source: start })),
  );
}

/**
 * Joins that the user named come first, so that they keep their names and generated names get a number
 * instead.
 */
function namedJoinsFirst(pairs: readonly Pair[]): Pair[] {
  const ranked = pairs.map((pair) => ({
    pair,
    isNamed: Number(joinCallsOf(pair).some(({ join }) => join.name !== undefined)),
    navigations: navigationNames(pair),
  }));
  return ranked
    .sort((a, b) => b.isNamed - a.isNamed || compareText(a.navigations, b.navigations))
    .map(({ pair }) => pair);
}

function navigationNames({ near, far }: Pair): string {
  return [near, far]
    .flatMap((end) => end.navigation?.name ?? [])
    .sort()
    .join(' ');
}

class JoinNames {
  readonly #classNames: Set<string>;
  readonly #taken: Set<string>;

  constructor(private readonly resolution: Resolution) {
    this.#classNames = new Set(resolution.types.map((type) => type.name.toLowerCase()));
    this.#taken = new Set(this.#classNames);
  }

  /**
   * Returns the name that the user gave, or else the names of both ends together. A number is added if that
   * name is taken.
   */
  take(pair: Pair, given: string | undefined): string {
    const usual =
      given ??
      [pair.near.type, pair.far.type]
        .sort(byName)
        .map((type) => type.name)
        .join('');
    const name = firstFreeName(usual, (candidate) => this.#taken.has(candidate.toLowerCase()));
    if (name !== usual && given !== undefined) this.resolution.report(classesShareName(given, 2));
    else if (this.#classNames.has(usual.toLowerCase())) {
      this.resolution.warn(joinWasNumbered(pair, usual, name));
    }
    this.#taken.add(name.toLowerCase());
    return name;
  }
}

function findOrAddJoinType(
  resolution: Resolution,
  pair: Pair,
  calls: JoinCall[],
  names: JoinNames,
): TypeDraft | undefined {
  const joins = calls.map(({ join }) => join);
  const joinClass = joins[0]?.entityClass;
  if (joins.some(({ entityClass }) => entityClass !== joinClass)) {
    resolution.report(joinIsDeclaredTwice(pair), pair.near.type, pair.far.type);
    return undefined;
  }
  if (joinClass) return resolution.typesByClass.get(joinClass);
  const givenName = joins.findLast(({ name }) => name !== undefined)?.name;
  return addJoinType(resolution, names.take(pair, givenName), joins);
}

function addJoinType(resolution: Resolution, name: string, joins: readonly JoinFacts[]): TypeDraft {
  const type = newType(
    name,
    undefined,
    joins.map((join) => join.facts),
  );
  type.isJoin = true;
  resolution.types.push(type);
  for (const facts of type.facts) {
    mergeSettings(type.settings, facts.settings);
    for (const mistake of facts.mistakes) resolution.report(mistakeIn(name, mistake), type);
  }
  const keyless = keylessBy(type);
  if (keyless) {
    const what = 'be the join entity of a many-to-many';
    resolution.report(keylessTypeCannot(type, what, `Remove ${keyless.reason}.`), type);
  }
  mapMembersOf(resolution, type);
  discoverKeysOf(resolution, type);
  for (const statement of type.facts.flatMap((facts) => facts.statements)) {
    relateByStatement(resolution, type, statement);
  }
  return type;
}

/**
 * A join entity with no class has no navigations, so it is the dependent of every relationship that is
 * declared on it.
 */
function relateByStatement(resolution: Resolution, join: TypeDraft, statement: RelationshipStatement): void {
  const principal = statement.target && resolution.typesByClass.get(statement.target);
  const hasNavigation = (statement.navigation ?? statement.inverse?.navigation) !== undefined;
  if (!principal || hasNavigation || statement.isCollection) {
    resolution.report(joinStatementIsUnsupported(join, statement), join);
    return;
  }
  const dependent = endWithoutNavigation(join, false);
  const pair = newPair(
    dependent,
    endWithoutNavigation(principal, statement.inverse?.isCollection ?? true),
    statement.call,
  );
  pair.statements.push({ statement, start: dependent });
  addRelationship(resolution, pair, byConvention(dependent, JOIN_DEPENDS));
}

function connect(resolution: Resolution, pair: Pair, join: TypeDraft, calls: readonly JoinCall[]): void {
  if (join.relationships.some((relationship) => relationship.isJoin)) {
    resolution.report(joinIsShared(join, pair), join);
    return;
  }
  const declared = new Map<PairEnd, RelationshipStatement[]>();
  for (const {
    join: { toSource, toTarget },
    source,
  } of calls) {
    if (toSource) append(declared, source, toSource);
    if (toTarget) append(declared, oppositeEnd(pair, source), toTarget);
  }
  // An end declared by toSource or toTarget goes first, so that the other end cannot take its relationship.
  const ends = declared.has(pair.near) ? [pair.near, pair.far] : [pair.far, pair.near];
  const [first, second] = ends.map((end) =>
    relationshipToEnd(resolution, pair, join, end, declared.get(end)?.at(-1)),
  );
  if (!first || !second) return;
  makeSkipNavigation(ends[0]!, ends[1]!, first, second);
  makeSkipNavigation(ends[1]!, ends[0]!, second, first);
}

function relationshipToEnd(
  resolution: Resolution,
  pair: Pair,
  join: TypeDraft,
  end: PairEnd,
  statement: RelationshipStatement | undefined,
): RelationshipDraft | undefined {
  const free = join.relationships.filter(
    ({ principal, isJoin, isUnique }) => principal === end.type && !isJoin && !isUnique,
  );
  const candidates = statement ? free.filter(({ statements }) => statements.includes(statement)) : free;
  if (statement && candidates.length === 0) {
    if (!join.root.isIncomplete) resolution.report(joinEndIsWrong(join, end), join);
    return undefined;
  }
  if (candidates.length > 1) {
    resolution.report(joinEndIsAmbiguous(join, pair, end, candidates), join);
    return undefined;
  }
  const relationship = candidates[0] ?? addJoinRelationship(resolution, join, end.type);
  relationship.isJoin = true;
  return relationship;
}

function addJoinRelationship(
  resolution: Resolution,
  join: TypeDraft,
  principal: TypeDraft,
): RelationshipDraft {
  const dependent = endWithoutNavigation(join, false);
  const pair = newPair(dependent, endWithoutNavigation(principal, true), JOINS_MANY_TO_MANY);
  return addRelationship(resolution, pair, byConvention(dependent, JOIN_DEPENDS));
}

/**
 * `@ForeignKey` and rules such as `@OnDelete` on a skip navigation apply to the relationship from the join entity to the
 * class that declares the navigation.
 */
function makeSkipNavigation(
  end: PairEnd,
  opposite: PairEnd,
  toEnd: RelationshipDraft,
  toOpposite: RelationshipDraft,
): void {
  const { navigation } = end;
  if (!navigation) return;
  navigation.relationship = toEnd;
  navigation.skip = { inverse: opposite.navigation, toTarget: toOpposite };
  toOpposite.skipToPrincipal = navigation;
  toEnd.settings.foreignKey ??= toMemberNames(navigation.settings.foreignKey);
  toEnd.settings.deleteBehavior ??= navigation.settings.deleteBehavior;
  toEnd.settings.updateBehavior ??= navigation.settings.updateBehavior;
  toEnd.settings.deferral ??= navigation.settings.deferral;
}
