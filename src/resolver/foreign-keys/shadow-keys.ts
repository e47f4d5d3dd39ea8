import { byConvention } from '../../declare';
import { NONE } from '../../util/collections';
import { firstFreeName, lowerFirst, upperFirst } from '../../util/text';
import type { PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import type { UsedForeignKeys } from '../name-matching';
import { shadowKeyWasNumbered } from '../problems/foreign-keys';
import { addShadowProperty, canHoldKey } from '../property-drafts';
import type { Resolution } from '../resolution';
import { findMemberInAnyCase, isNameTaken } from '../type-drafts';
import { setForeignKey } from './set-foreign-key';

const NOTHING_MATCHES = byConvention(undefined, 'no unused property has a matching name and type');

/**
 * Creates the foreign key from shadow properties. Each name is the navigation's (or else the principal's)
 * name followed by the key property's name.
 */
export function addShadowForeignKey(
  resolution: Resolution,
  relationship: RelationshipDraft,
  taken: UsedForeignKeys,
): void {
  const { dependent, principal, principalKey, dependentToPrincipal, skipToPrincipal } = relationship;
  const prefix = (dependentToPrincipal ?? skipToPrincipal)?.name ?? lowerFirst(principal.name);
  const names = principalKey.map((key) => shadowName(prefix, key.name));
  const existing = names.length > 1 ? partOfCompositeKey(dependent, names, principalKey) : NONE;
  const isTaken = (name: string): boolean => isNameTaken(dependent, name);

  const properties = principalKey.map((key, position) => {
    const usualName = names[position]!;
    if (existing[position]) return existing[position];
    const name = firstFreeName(usualName, isTaken);
    if (name !== usualName && !dependent.root.isIncomplete) {
      resolution.warn(shadowKeyWasNumbered(relationship, usualName, name, key));
    }
    const property = addShadowProperty(dependent, name, key.type);
    property.family = key.family;
    return property;
  });
  setForeignKey(relationship, properties, NOTHING_MATCHES, taken);
}

export function shadowName(prefix: string, keyName: string): string {
  const hasPrefix = keyName.length >= prefix.length && keyName.toLowerCase().startsWith(prefix.toLowerCase());
  return hasPrefix ? keyName : prefix + upperFirst(keyName);
}

/**
 * Finds the parts of a composite foreign key that the class declares. The remaining parts become shadow
 * properties.
 */
function partOfCompositeKey(
  dependent: TypeDraft,
  names: readonly string[],
  principalKey: readonly PropertyDraft[],
): (PropertyDraft | undefined)[] {
  const parts = names.map((name, position) => {
    const member = findMemberInAnyCase(dependent, name);
    const isFree = member?.kind === 'property' && !member.references && !principalKey.includes(member);
    return isFree && canHoldKey(member, principalKey[position]!) ? member : undefined;
  });
  return parts.includes(undefined) ? parts : [];
}
