import { append } from '../../util/collections';
import { compareText } from '../../util/text';
import type { RelationshipDraft, TypeDraft } from '../drafts';
import { keysFromForeignKeys } from '../foreign-keys/keys-from-foreign-keys';
import { matchForeignKeys } from '../foreign-keys/matched-keys';
import { applyNamedForeignKey, applyPrincipalKey, warnOfSuspiciousShadows } from '../foreign-keys/named-keys';
import { addShadowForeignKey } from '../foreign-keys/shadow-keys';
import { UsedForeignKeys } from '../name-matching';
import { keylessTypeCannot } from '../problems/keyless';
import { keyIsMissing } from '../problems/types';
import type { Resolution } from '../resolution';
import { keylessBy } from '../type-drafts';

/**
 * Finds each foreign key: the properties that the user named, or else properties with matching names, or else
 * new shadow properties.
 */
export function discoverForeignKeys(resolution: Resolution): void {
  const taken = new UsedForeignKeys();
  // The primary key of a join entity or an owned type is made of its foreign keys. A relationship that refers
  // to such a type has to wait until those are known.
  const waiting = new Map<TypeDraft, RelationshipDraft[]>();
  let ready: RelationshipDraft[] = [];
  resolution.relationships.sort(byNames).forEach((relationship) => {
    const { root } = relationship.principal;
    if (root.primaryKey) ready.push(relationship);
    else if (keylessBy(root)) refuseKeylessPrincipal(resolution, relationship);
    else append(waiting, root, relationship);
  });
  while (ready.length > 0) {
    discover(resolution, ready, taken);
    ready = keysFromForeignKeys(ready).flatMap((type) => waiting.get(type) ?? []);
  }
  dropUnresolved(resolution);
  warnOfSuspiciousShadows(resolution);
}

function refuseKeylessPrincipal(resolution: Resolution, { principal, dependent }: RelationshipDraft): void {
  if (principal.root.isIncomplete) return;
  const what = `be the principal of ${dependent.name}`;
  resolution.report(
    keylessTypeCannot(principal, what, 'Give it a key, or remove the relationship.'),
    principal,
  );
}

function discover(
  resolution: Resolution,
  relationships: readonly RelationshipDraft[],
  taken: UsedForeignKeys,
): void {
  const usable = relationships.filter((relationship) => applyPrincipalKey(resolution, relationship));
  usable.filter(isNamed).forEach((relationship) => applyNamedForeignKey(resolution, relationship, taken));
  const unnamed = usable.filter((relationship) => !isNamed(relationship));
  matchForeignKeys(resolution, unnamed, taken).forEach((relationship) =>
    addShadowForeignKey(resolution, relationship, taken),
  );
}

function isNamed({ settings }: RelationshipDraft): boolean {
  return settings.foreignKey !== undefined;
}

/**
 * The order of the model's relationships. If two relationships want the same shadow property name, the first
 * gets it.
 */
function byNames(a: RelationshipDraft, b: RelationshipDraft): number {
  return (
    compareText(a.dependent.root.name, b.dependent.root.name) ||
    compareText(navigationName(a), navigationName(b)) ||
    compareText(a.dependent.name, b.dependent.name) ||
    compareText(a.principal.name, b.principal.name)
  );
}

function navigationName({
  dependentToPrincipal,
  skipToPrincipal,
  principalToDependent,
}: RelationshipDraft): string {
  return (dependentToPrincipal ?? skipToPrincipal ?? principalToDependent)?.name ?? '';
}

function dropUnresolved(resolution: Resolution): void {
  if (resolution.errors.size === 0) {
    // A type can only be without a key here if it is a join entity that depends on itself through other
    // joins.
    const keyless = resolution.types.filter((type) => !type.root.primaryKey && !keylessBy(type));
    for (const type of keyless) resolution.report(keyIsMissing(type), type);
  }
  if (!resolution.relationships.every(isResolved)) {
    for (const { dependent } of resolution.relationships.filter((each) => !isResolved(each))) {
      dependent.root.isIncomplete = true;
    }
    resolution.relationships = resolution.relationships.filter(isResolved);
  }
  // Each type's list gets the model's order.
  resolution.types.forEach((type) => (type.relationships = []));
  resolution.relationships.forEach((relationship) => relationship.dependent.relationships.push(relationship));
}

function isResolved({ foreignKey }: RelationshipDraft): boolean {
  return foreignKey.length > 0;
}
