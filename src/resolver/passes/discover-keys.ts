import { gather } from '../../util/collections';
import type { NavigationDraft, PropertyDraft, TypeDraft } from '../drafts';
import { ensureKey, propertiesNamed } from '../keys';
import { inlineTypeHasKey, keyIsAmbiguous, keyIsMissing, onlyRootCanSet } from '../problems/types';
import { newKey } from '../property-drafts';
import type { Resolution } from '../resolution';
import { isInline, keylessBy } from '../type-drafts';

/**
 * Finds each primary key: the one from `hasKey`, or else the `@Key` properties, or else a property called
 * `id` or `<entity>Id`. Owned types and join entities that declare no key get one later, from their foreign
 * keys.
 */
export function discoverKeys(resolution: Resolution): void {
  markJoinClasses(resolution);
  resolution.types.forEach((type) => discoverKeysOf(resolution, type));
}

export function discoverKeysOf(resolution: Resolution, type: TypeDraft): void {
  if (keylessBy(type)) return;
  if (type.base) refuseKeyOnSubclass(resolution, type);
  else discoverPrimaryKey(resolution, type);
  for (const names of gather(type.facts, (facts) => facts.alternateKeys)) {
    const properties = propertiesNamed(resolution, type, names);
    if (properties) ensureKey(resolution, type, properties, names.reason);
  }
}

function markJoinClasses({ types, typesByClass }: Resolution): void {
  const statements = gather(types, (type) => gather(type.facts, (facts) => facts.statements));
  for (const { entityClass } of statements.flatMap((statement) => statement.joins)) {
    const join = entityClass && typesByClass.get(entityClass);
    if (join) join.isJoin = true;
  }
}

function refuseKeyOnSubclass(resolution: Resolution, type: TypeDraft): void {
  const declaration = type.settings.primaryKey ?? type.properties.find(isMarkedKey)?.settings.isKey;
  if (declaration) resolution.report(onlyRootCanSet(type, 'keys', declaration.reason), type);
}

function discoverPrimaryKey(resolution: Resolution, type: TypeDraft): void {
  const named = type.settings.primaryKey;
  const marked = markedKeysOf(type);
  if ((named || marked.length > 0) && isInline(type)) {
    resolution.report(inlineTypeHasKey(type), type);
    return;
  }
  let properties: PropertyDraft[] | undefined;
  if (named) properties = propertiesNamed(resolution, type, named);
  else if (marked.length > 0) properties = marked;
  else if (!type.ownedThrough) properties = keyByName(resolution, type);

  if (properties) type.primaryKey = newKey(properties);
  else if (named) type.isIncomplete = true;
}

/** In the order of the decorators. Reflection may list members in another order, because it omits private ones. */
function markedKeysOf(type: TypeDraft): PropertyDraft[] {
  const marked = type.properties.filter(isMarkedKey);
  if (marked.length < 2) return marked;
  const unreflected = gather(type.facts, ({ members }) => [...members]).filter(
    ([, { reflectedType }]) => !reflectedType,
  );
  const names = unreflected.map(([name]) => name);
  return marked.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
}

function isMarkedKey(property: PropertyDraft): boolean {
  return property.settings.isKey !== undefined;
}

function keyByName(resolution: Resolution, type: TypeDraft): PropertyDraft[] | undefined {
  for (const name of ['id', `${type.name.toLowerCase()}id`]) {
    const member = type.members.getInAnyCase(name);
    if (member?.kind === 'property' && !type.members.hasCaseTwins) return [member];
    if (member?.kind === 'broken') return undefined;
    if (!member) continue;
    const candidates = type.properties.filter((property) => property.name.toLowerCase() === name);
    if (candidates.length > 1) resolution.report(keyIsAmbiguous(type, candidates), type);
    if (candidates.length > 0) return candidates.slice(0, 1);
  }
  if (!type.isJoin && !isKeyDeclaredBadly(type)) {
    resolution.report(keyIsMissing(type, reflectedNavigationTo(resolution, type)), type);
  }
  return undefined;
}

function reflectedNavigationTo({ types }: Resolution, target: TypeDraft): NavigationDraft | undefined {
  if (target.settings.name?.source !== 'reflected type') return undefined;
  return gather(types, (type) => type.navigations).find(
    (navigation) =>
      navigation.target === target &&
      navigation.declaringType !== target &&
      navigation.settings.target?.source === 'reflected type',
  );
}

/** Whether the user tried to declare a key, and the mistake in that declaration is already reported. */
function isKeyDeclaredBadly(type: TypeDraft): boolean {
  const isOnBrokenMember = [...type.declared].some(
    ([name, { isKey }]) => isKey && type.members.get(name)?.kind === 'broken',
  );
  const mistakes = type.facts.flatMap((facts) => facts.mistakes);
  return isOnBrokenMember || mistakes.some((mistake) => mistake.isAboutPrimaryKey);
}
