import { byConvention } from '../../declare';
import { groupBy, sameItems } from '../../util/collections';
import { namesOf } from '../../util/text';
import type { RelationshipDraft } from '../drafts';
import {
  findByPatterns,
  isUsable,
  propertiesInAnyCase,
  type ForeignKeyMatch,
  type ForeignKeySearch,
  type UsedForeignKeys,
} from '../name-matching';
import { foreignKeyIsAmbiguous } from '../problems/foreign-keys';
import type { Resolution } from '../resolution';
import { setForeignKey } from './set-foreign-key';

interface ForeignKeyClaim {
  readonly relationship: RelationshipDraft;
  readonly match: ForeignKeyMatch;
}

/**
 * Gives each relationship the foreign key that matches by name. Returns the relationships that have no match.
 */
export function matchForeignKeys(
  resolution: Resolution,
  relationships: readonly RelationshipDraft[],
  taken: UsedForeignKeys,
): RelationshipDraft[] {
  const unmatched: RelationshipDraft[] = [];
  const claims: ForeignKeyClaim[] = [];
  relationships.forEach((relationship) => {
    const match = findForeignKey(relationship, taken);
    if (match) claims.push({ relationship, match });
    else unmatched.push(relationship);
  });
  for (const neighbours of groupBy(claims, ({ match }) => match.properties[0]).values()) {
    for (const claim of neighbours) grantOrReportClaim(resolution, claim, neighbours, taken);
  }
  return unmatched;
}

function grantOrReportClaim(
  resolution: Resolution,
  { relationship, match }: ForeignKeyClaim,
  neighbours: ForeignKeyClaim[],
  taken: UsedForeignKeys,
): void {
  const rivals = neighbours.filter((other) => sameItems(other.match.properties, match.properties));
  if (rivals.length === 1) {
    setForeignKey(relationship, match.properties, byConvention(undefined, match.reason), taken);
  } else if (rivals[0]!.relationship === relationship && !relationship.dependent.root.isIncomplete) {
    resolution.report(
      foreignKeyIsAmbiguous(
        rivals.map((rival) => rival.relationship),
        match.properties,
      ),
    );
  }
}

function findForeignKey(
  relationship: RelationshipDraft,
  taken: UsedForeignKeys,
): ForeignKeyMatch | undefined {
  const { dependent, principal, principalKey, isUnique, dependentToPrincipal, skipToPrincipal } =
    relationship;
  const navigation = (dependentToPrincipal ?? skipToPrincipal)?.name;
  const search: ForeignKeySearch = {
    dependent,
    principal,
    principalKey,
    navigation,
    mayBePrimaryKey: isUnique,
  };
  const candidate =
    findByPatterns(search) ?? (isUnique ? sharedPrimaryKey(relationship) : keyInsidePrimaryKey(search));
  return candidate && isUsable(search, candidate.properties, taken) ? candidate : undefined;
}

/** The last rule that is tried for a one-to-one: the dependent's primary key is also its foreign key. */
function sharedPrimaryKey({ dependent, prefersPrimaryKey }: RelationshipDraft): ForeignKeyMatch | undefined {
  const properties = prefersPrimaryKey ? dependent.root.primaryKey?.properties : undefined;
  return (
    properties && {
      properties,
      reason: 'it is the primary key of the class that was passed to hasForeignKey()',
    }
  );
}

/**
 * The last rule that is tried for a one-to-many: part of the dependent's primary key has the principal key's
 * name. For example, `Post.code` refers to `Blog.code` if `Post`'s key is `(code, position)`.
 */
function keyInsidePrimaryKey({ dependent, principalKey }: ForeignKeySearch): ForeignKeyMatch | undefined {
  const primaryKey = dependent.root.primaryKey?.properties ?? [];
  if (primaryKey.length <= principalKey.length) return undefined;
  const names = namesOf(principalKey);
  if (names.some((name) => name.toLowerCase() === 'id')) return undefined;
  const properties = propertiesInAnyCase(dependent, names);
  if (!properties?.every((property) => primaryKey.includes(property))) return undefined;
  return {
    properties,
    reason: "it has the principal key's name, and is part of the dependent's primary key",
  };
}
