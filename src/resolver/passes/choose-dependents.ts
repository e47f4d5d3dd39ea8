import { byConvention, strongerSetting, withSameSource, type Setting } from '../../declare';
import { gather } from '../../util/collections';
import type { Pair, PairEnd, RelationshipDraft, TypeDraft } from '../drafts';
import { findMatch, UsedForeignKeys, type ForeignKeyMatch } from '../name-matching';
import { applyNavigationSettings, namesPropertiesOfTarget } from '../navigation-settings';
import {
  addRelationship,
  checkPrincipal,
  endOf,
  endWithoutNavigation,
  isLoneReference,
  newPair,
  oppositeEnd,
} from '../pairs';
import { dependentIsAmbiguous } from '../problems/ambiguous-dependent';
import { bothEndsHaveForeignKeys, classIsNeitherEnd, fluentEndsDisagree } from '../problems/pairing';
import type { Resolution } from '../resolution';
import { findProperty, keylessBy, withBases, withDescendants } from '../type-drafts';

const OWN_FOREIGN_KEYS = byConvention(
  undefined,
  'both this reference and the one that leads back have their own @ForeignKey',
);

/**
 * In a one-to-many, the "many" end is the dependent. In a one-to-one, the first of these decides: fluent
 * calls, `@ForeignKey`, or which end has a property that is named like a foreign key.
 */
export function chooseDependents(resolution: Resolution): void {
  const pairs = gather(resolution.pairs, splitIfEachHasForeignKey);
  resolution.pairs = pairs.filter(isManyToMany);

  const undeclared: Pair[] = [];
  pairs
    .filter((pair) => !isManyToMany(pair))
    .forEach((pair) => {
      const dependent = declaredDependent(resolution, pair);
      if (dependent) relate(resolution, pair, dependent);
      else undeclared.push(pair);
    });

  if (undeclared.length === 0) return;
  const taken = namedForeignKeys(resolution.relationships);
  for (const pair of undeclared) {
    const dependent = isLoneReference(pair)
      ? dependentOfLoneReference(pair, taken)
      : dependentByNames(resolution, pair, taken);
    if (dependent) relate(resolution, pair, dependent);
  }
}

function isManyToMany({ near, far }: Pair): boolean {
  return near.hasMany === true && far.hasMany === true;
}

function relate(resolution: Resolution, pair: Pair, dependent: Setting<PairEnd>): void {
  if (!checkPrincipal(resolution, pair, oppositeEnd(pair, dependent.value))) return;
  const relationship = addRelationship(resolution, pair, dependent);
  relationship.prefersPrimaryKey = pair.statements.some(namesDependent);
  applyNavigationSettings(resolution, relationship);
}

function namesDependent({ statement }: Pair['statements'][number]): boolean {
  return statement.ends.dependent !== undefined;
}

/**
 * Two references that were paired by convention are split into two relationships if each has a `@ForeignKey`
 * on its own class.
 */
function splitIfEachHasForeignKey(pair: Pair): Pair[] {
  if (pair.near.hasMany || pair.far.hasMany) return [pair];
  const navigations = [pair.near.navigation, pair.far.navigation];
  const hasOwnKey = navigations.every(
    (navigation) => navigation?.settings.foreignKey && !namesPropertiesOfTarget(navigation),
  );
  if (!hasOwnKey || pair.decision.source !== 'convention') return [pair];
  return navigations.map((navigation) =>
    newPair(endOf(navigation!), endWithoutNavigation(navigation!.target, undefined), OWN_FOREIGN_KEYS),
  );
}

function declaredDependent(resolution: Resolution, pair: Pair): Setting<PairEnd> | undefined {
  const { near, far } = pair;
  if (near.hasMany || far.hasMany) return byConvention(near.hasMany ? far : near, 'it is the "many" end');
  return (
    dependentByFluentCalls(resolution, pair) ?? keylessEndOf(pair) ?? dependentByDecorators(resolution, pair)
  );
}

function keylessEndOf({ near, far }: Pair): Setting<PairEnd> | undefined {
  const end = keylessBy(near.type) ? near : keylessBy(far.type) && far;
  return end && byConvention(end, 'it has no key for the other end to refer to');
}

function dependentByFluentCalls(resolution: Resolution, pair: Pair): Setting<PairEnd> | undefined {
  let byForeignKey: Setting<PairEnd> | undefined;
  let byPrincipalKey: Setting<PairEnd> | undefined;
  for (const { statement, start } of pair.statements) {
    const { dependent, principal } = statement.ends;
    const other = oppositeEnd(pair, start);
    // If the class matches both ends, the end that `hasOne` was called on is the dependent.
    const dependentEnd = dependent && endOfClass(resolution, pair, dependent, [start, other]);
    const principalEnd = principal && endOfClass(resolution, pair, principal, [other, start]);
    if (dependentEnd) byForeignKey = strongerSetting(byForeignKey, withSameSource(dependentEnd, dependent));
    if (principalEnd) {
      byPrincipalKey = strongerSetting(
        byPrincipalKey,
        withSameSource(oppositeEnd(pair, principalEnd), principal),
      );
    }
  }
  if (byForeignKey && byPrincipalKey && byForeignKey.value !== byPrincipalKey.value) {
    resolution.report(fluentEndsDisagree(pair, byForeignKey.value), pair.near.type, pair.far.type);
  }
  return byForeignKey ?? byPrincipalKey;
}

function endOfClass(
  resolution: Resolution,
  pair: Pair,
  named: Setting<unknown>,
  ends: PairEnd[],
): PairEnd | undefined {
  const isNamed = (type: TypeDraft): boolean => type.class === named.value;
  const end =
    ends.find(({ type }) => isNamed(type)) ??
    ends.find(({ type }) => [...withBases(type), ...withDescendants(type)].some(isNamed));
  if (!end) resolution.report(classIsNeitherEnd(pair, named), pair.near.type, pair.far.type);
  return end;
}

function dependentByDecorators(resolution: Resolution, pair: Pair): Setting<PairEnd> | undefined {
  const [first, second] = [pair.near, pair.far].flatMap((end) => {
    const declaration = end.navigation?.settings.foreignKey;
    if (!declaration) return [];
    return [
      withSameSource(namesPropertiesOfTarget(end.navigation) ? oppositeEnd(pair, end) : end, declaration),
    ];
  });
  if (first && second && first.value !== second.value) {
    resolution.report(bothEndsHaveForeignKeys(pair), pair.near.type, pair.far.type);
  }
  return first;
}

function namedForeignKeys(relationships: readonly RelationshipDraft[]): UsedForeignKeys {
  const taken = new UsedForeignKeys();
  for (const { dependent, settings } of relationships) {
    const properties = settings.foreignKey?.value.map(({ name }) => findProperty(dependent, name));
    if (properties?.every((property) => property !== undefined)) taken.add(properties);
  }
  return taken;
}

function dependentOfLoneReference(pair: Pair, taken: UsedForeignKeys): Setting<PairEnd> {
  const { near, far } = pair;
  const onlyTargetMatches =
    !near.type.ownedThrough && matchOn(pair, far, taken, false) && !matchOn(pair, near, taken, false);
  if (onlyTargetMatches) {
    return byConvention(far, 'it is the only end with a property named like a foreign key');
  }
  return byConvention(near, 'it holds the reference');
}

function dependentByNames(
  resolution: Resolution,
  pair: Pair,
  taken: UsedForeignKeys,
): Setting<PairEnd> | undefined {
  const { near, far } = pair;
  let matching: PairEnd[] = [];
  for (const mayBePrimaryKey of [false, true]) {
    matching = [near, far].filter((end) => matchOn(pair, end, taken, mayBePrimaryKey));
    if (matching.length > 0) break;
  }
  if (matching.length === 1) {
    return byConvention(matching[0]!, 'it is the only end with a property named like a foreign key');
  }
  if (near.type === far.type && pair.statements.length > 0) {
    return byConvention(pair.statements.at(-1)!.start, 'hasOne() names its navigation');
  }
  const lacksKey = [near, far].some(({ type }) => !type.root.primaryKey && type.root.isIncomplete);
  const isAlreadyReported =
    lacksKey || pair.statements.some(({ statement }) => Object.keys(statement.ends).length > 0);
  if (!isAlreadyReported) {
    resolution.report(
      dependentIsAmbiguous(pair, (end) => matchOn(pair, end, taken, true)),
      near.type,
      far.type,
    );
  }
  return undefined;
}

function matchOn(
  pair: Pair,
  dependent: PairEnd,
  taken: UsedForeignKeys,
  mayBePrimaryKey: boolean,
): ForeignKeyMatch | undefined {
  const principal = oppositeEnd(pair, dependent).type;
  const principalKey = principal.root.primaryKey?.properties;
  if (!principalKey) return undefined;
  const navigation = dependent.navigation?.name;
  return findMatch(
    { dependent: dependent.type, principal, principalKey, navigation, mayBePrimaryKey },
    taken,
  );
}
