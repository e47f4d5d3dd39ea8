import { append, sameItems } from '../util/collections';
import type { PropertyDraft, TypeDraft } from './drafts';
import { canHoldKey } from './property-drafts';
import { findMemberInAnyCase } from './type-drafts';

/** The input of a search for a foreign key by its name. */
export interface ForeignKeySearch {
  readonly dependent: TypeDraft;
  readonly principal: TypeDraft;
  readonly principalKey: readonly PropertyDraft[];
  /** The name of the navigation that points at the principal. */
  readonly navigation: string | undefined;
  readonly mayBePrimaryKey: boolean;
}

export interface ForeignKeyMatch {
  readonly properties: readonly PropertyDraft[];
  /** A clause that says why the names match, for `explain()`. */
  readonly reason: string;
}

/** The foreign keys that already belong to a relationship. */
export class UsedForeignKeys {
  readonly #byFirstProperty = new Map<PropertyDraft, (readonly PropertyDraft[])[]>();

  add(properties: readonly PropertyDraft[]): void {
    append(this.#byFirstProperty, properties[0]!, properties);
  }

  has(properties: readonly PropertyDraft[]): boolean {
    return this.#byFirstProperty.get(properties[0]!)?.some((taken) => sameItems(taken, properties)) ?? false;
  }
}

/**
 * Tries the name patterns in order. Only the first pattern whose properties exist is considered. It is
 * rejected if its types differ from the key's, if another relationship has it, or if it is the dependent's
 * primary key and `mayBePrimaryKey` is false.
 */
export function findMatch(search: ForeignKeySearch, taken: UsedForeignKeys): ForeignKeyMatch | undefined {
  const candidate = findByPatterns(search);
  return candidate && isUsable(search, candidate.properties, taken) ? candidate : undefined;
}

export function isUsable(
  search: ForeignKeySearch,
  properties: readonly PropertyDraft[],
  taken: UsedForeignKeys,
): boolean {
  const { dependent, principalKey } = search;
  if (properties.length !== principalKey.length || sameItems(properties, principalKey)) return false;
  if (!properties.every((property, position) => canHoldKey(property, principalKey[position]!))) return false;
  const coversPrimaryKey = dependent.root.primaryKey?.properties.every((property) =>
    properties.includes(property),
  );
  return (search.mayBePrimaryKey || !coversPrimaryKey) && !taken.has(properties);
}

export function findByPatterns({
  dependent,
  principal,
  principalKey,
  navigation,
}: ForeignKeySearch): ForeignKeyMatch | undefined {
  const byNavigation =
    navigation === undefined ? undefined : findWithPrefix(dependent, navigation, principalKey, BY_NAVIGATION);
  return byNavigation ?? findWithPrefix(dependent, principal.name, principalKey, BY_PRINCIPAL);
}

const BY_NAVIGATION = {
  key: "its name is the navigation's name plus the principal key's name",
  id: "its name is the navigation's name plus Id",
};

const BY_PRINCIPAL = {
  key: "its name is the principal's name plus the principal key's name",
  id: "its name is the principal's name plus Id",
};

function findWithPrefix(
  dependent: TypeDraft,
  prefix: string,
  principalKey: readonly PropertyDraft[],
  reasons: typeof BY_NAVIGATION,
): ForeignKeyMatch | undefined {
  // Letter case is ignored, so the key's name needs no capital.
  const hasFirst = findMemberInAnyCase(dependent, prefix + principalKey[0]!.name) !== undefined;
  const withKeyNames =
    hasFirst &&
    propertiesInAnyCase(
      dependent,
      principalKey.map((key) => prefix + key.name),
    );
  if (withKeyNames) return { properties: withKeyNames, reason: reasons.key };
  if (principalKey.length > 1 || principalKey[0]!.name === 'id') return undefined;
  const withId = propertiesInAnyCase(dependent, [`${prefix}Id`]);
  return withId && { properties: withId, reason: reasons.id };
}

export function propertiesInAnyCase(type: TypeDraft, names: readonly string[]): PropertyDraft[] | undefined {
  const members = names.map((name) => findMemberInAnyCase(type, name));
  return members.every((member) => member?.kind === 'property') ? members : undefined;
}
