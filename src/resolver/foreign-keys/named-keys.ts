import { byConvention, outranks, type MemberName, type Setting } from '../../declare';
import { sameItems } from '../../util/collections';
import { nearestName } from '../../util/nearest-name';
import { namesOf } from '../../util/text';
import type { PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import { ensureKey } from '../keys';
import type { UsedForeignKeys } from '../name-matching';
import {
  foreignKeyHasWrongCount,
  foreignKeyRefersToItself,
  navigationsShareForeignKey,
  shadowKeyLooksMistyped,
} from '../problems/foreign-keys';
import { nameBelongsToSubclass, namesNoProperty, shadowIsMember } from '../problems/members';
import { addProperty, addShadowProperty, canHoldKey } from '../property-drafts';
import type { Resolution } from '../resolution';
import { allProperties, findMember, withDescendants } from '../type-drafts';
import { setForeignKey } from './set-foreign-key';

const IS_PRIMARY_KEY = byConvention(undefined, 'that is the primary key');

/**
 * Sets the principal key: the named properties, or else the primary key. Returns `false` if the named
 * properties are invalid.
 */
export function applyPrincipalKey(resolution: Resolution, relationship: RelationshipDraft): boolean {
  const { principal, settings } = relationship;
  const named = settings.principalKey;
  relationship.decisions.principalKey = named ?? IS_PRIMARY_KEY;
  if (!named) {
    relationship.principalKey = principal.root.primaryKey!.properties;
    return true;
  }
  const properties = findOrMapProperties(resolution, principal, named);
  if (!properties || !ensureKey(resolution, principal, properties, named.reason)) return false;
  relationship.principalKey = properties;
  return true;
}

export function applyNamedForeignKey(
  resolution: Resolution,
  relationship: RelationshipDraft,
  taken: UsedForeignKeys,
): void {
  const { dependent, principalKey } = relationship;
  const named = relationship.settings.foreignKey!;
  if (named.value.length !== principalKey.length) {
    resolution.report(foreignKeyHasWrongCount(relationship, namesOf(named.value)), dependent);
    return;
  }
  const properties = findOrMapProperties(resolution, dependent, named);
  if (!properties) return;
  const twin = taken.has(properties) ? findReferenceWithSameKey(relationship, properties) : undefined;
  if (twin) resolution.report(navigationsShareForeignKey(relationship, twin), dependent);
  else if (sameItems(properties, principalKey)) {
    resolution.report(foreignKeyRefersToItself(relationship), dependent);
  } else setForeignKey(relationship, properties, named, taken);
}

/**
 * Finds another reference whose `@ForeignKey` names the same properties and the same principal. That is
 * usually a copy-and-paste mistake.
 */
function findReferenceWithSameKey(
  relationship: RelationshipDraft,
  properties: PropertyDraft[],
): RelationshipDraft | undefined {
  const isDecoratedReference = ({ settings, dependentToPrincipal }: RelationshipDraft): boolean =>
    settings.foreignKey?.source === 'decorator' && dependentToPrincipal !== undefined;
  if (!isDecoratedReference(relationship)) return undefined;
  return relationship.dependent.relationships.find(
    (other) =>
      isDecoratedReference(other) &&
      other.principal === relationship.principal &&
      sameItems(other.foreignKey, properties),
  );
}

function findOrMapProperties(
  resolution: Resolution,
  type: TypeDraft,
  names: Setting<readonly MemberName[]>,
): PropertyDraft[] | undefined {
  const properties = names.value.map((name) => findOrMapProperty(resolution, type, name, names));
  if (properties.every((property) => property !== undefined)) return properties;
  type.root.isIncomplete = true;
  return undefined;
}

function findOrMapProperty(
  resolution: Resolution,
  type: TypeDraft,
  { name, isShadow }: MemberName,
  by: Setting<unknown>,
): PropertyDraft | undefined {
  const member = findMember(type, name);
  if (member?.kind === 'broken') return undefined;
  if (member?.kind === 'property' && (member.isShadow || !isShadow)) return member;

  const subclass = withDescendants(type).find((current) => current !== type && current.members.get(name));
  const declared = type.declared.get(name);
  const overridesIgnore =
    member?.kind === 'ignored' && declared && !declared.target && outranks(by, declared.isIgnored!);
  if (member?.kind === 'property') resolution.report(shadowIsMember(type, name));
  else if (member && !overridesIgnore) resolution.report(namesNoProperty(type, name, by.reason));
  else if (subclass) resolution.report(nameBelongsToSubclass(type, subclass, name, by.reason));
  else if (isShadow !== false || !type.class) return addShadowProperty(type, name, 'unknown');
  else {
    return addProperty(type, name, declared ?? {}, resolution.declarations.designType(type.class, name));
  }
  return undefined;
}

/**
 * Warns of a likely typo. `@ForeignKey('blgoId')` is valid and creates a shadow property, but it is
 * suspicious if the class has an unused `blogId`.
 */
export function warnOfSuspiciousShadows(resolution: Resolution): void {
  const decorated = resolution.relationships.filter(
    ({ decisions }) => decisions.foreignKey.source === 'decorator',
  );
  for (const relationship of decorated) {
    const { foreignKey, principalKey, dependent } = relationship;
    foreignKey.forEach((property, position) => {
      if (!property.isShadow) return;
      const unused = allProperties(dependent).filter(
        (other) =>
          !other.isShadow && !other.isKey && !other.references && canHoldKey(other, principalKey[position]!),
      );
      const nearest = nearestName(property.name, namesOf(unused));
      if (nearest !== undefined) resolution.warn(shadowKeyLooksMistyped(relationship, property, nearest));
    });
  }
}
