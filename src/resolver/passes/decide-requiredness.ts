import { byConvention, outranks, type Setting } from '../../declare';
import { qualified } from '../../util/text';
import type { NavigationDraft, PropertyDraft, RelationshipDraft } from '../drafts';
import {
  collectionCannotBeRequired,
  keyCannotBeOptional,
  optionalHasNoEffect,
  requiredRelationshipHasOptionalKey,
} from '../problems/settings';
import type { Resolution } from '../resolution';

const IS_KEY = byConvention(true, 'it is part of a key');
const IS_OWNERSHIP = byConvention(true, 'an owned object cannot exist without its owner');
const IS_JOIN = byConvention(true, 'a join row links two entities');
const NULLABLE_KEY = byConvention(false, 'its foreign key can be null');

/**
 * A property is non-null if it is declared so, is part of a key, or is in the foreign key of a relationship
 * that is declared required. A relationship is required exactly when its whole foreign key is non-null.
 */
export function decideRequiredness(resolution: Resolution): void {
  const { types, relationships } = resolution;
  resolution.forEachProperty((property) => requireProperty(resolution, property));
  const checkNavigation = (navigation: NavigationDraft): void => {
    if (isRequiredCollection(navigation)) resolution.report(collectionCannotBeRequired(navigation));
  };
  types.forEach((type) => type.navigations.forEach(checkNavigation));
  relationships.forEach((relationship) => requireForeignKey(resolution, relationship));
  relationships.forEach((relationship) => decide(resolution, relationship));
}

/**
 * Whether the relationship would be required, given the settings so far. It can be called before this pass
 * has run.
 */
export function wouldBeRequired(relationship: RelationshipDraft): boolean {
  return reasonToRequire(relationship) !== undefined || relationship.foreignKey.every(isDeclaredNonNull);
}

function requireProperty(resolution: Resolution, property: PropertyDraft): void {
  const declared = property.settings.isRequired;
  if (property.isKey) property.required = IS_KEY;
  if (property.required && declared?.value === false && declared.source === 'fluent call') {
    resolution.report(keyCannotBeOptional(property));
  }
  if (declared?.value) property.required ??= declared;
}

function isRequiredCollection({ isCollection, settings: { isRequired } }: NavigationDraft): boolean {
  return isCollection && isRequired?.value === true && isRequired.source === 'fluent call';
}

/** The setting that makes the relationship required even if its foreign key was not declared non-null. */
function reasonToRequire({
  isOwnership,
  isJoin,
  settings,
  foreignKey,
}: RelationshipDraft): Setting<boolean> | undefined {
  if (isOwnership) return IS_OWNERSHIP;
  if (settings.isRequired?.source === 'reflected type' && foreignKeyTypeDecides(foreignKey)) return undefined;
  if (settings.isRequired) return settings.isRequired.value ? settings.isRequired : undefined;
  return isJoin && foreignKey.every((property) => property.isShadow) ? IS_JOIN : undefined;
}

/**
 * If the class has the foreign key, its type decides instead of the reference's. If it has only part of a
 * composite one, the reference still decides for the shadow properties, unless that part can be null.
 */
function foreignKeyTypeDecides(foreignKey: readonly PropertyDraft[]): boolean {
  const reflected = foreignKey.filter(({ settings }) => settings.reflectedType);
  return reflected.length === foreignKey.length || !reflected.every(isDeclaredNonNull);
}

function isDeclaredNonNull({ isKey, settings }: PropertyDraft): boolean {
  return isKey || settings.isRequired?.value === true;
}

function requireForeignKey(resolution: Resolution, relationship: RelationshipDraft): void {
  const requirement = reasonToRequire(relationship);
  if (!requirement) return;
  for (const property of relationship.foreignKey) {
    const declared = property.settings.isRequired;
    if (requirement.source === 'custom convention' && declared?.source === 'reflected type') continue;
    const objection = declared?.value === false && declared.source === 'fluent call' ? declared : undefined;
    if (!objection) property.required ??= requirement;
    else if (!outranks(objection, requirement)) {
      resolution.report(requiredRelationshipHasOptionalKey(relationship, property));
    }
  }
}

function decide(resolution: Resolution, relationship: RelationshipDraft): void {
  const { foreignKey, settings, decisions } = relationship;
  relationship.isRequired = foreignKey.every((property) => property.required);
  const declared = settings.isRequired;
  if (!relationship.isRequired) {
    decisions.isRequired = reasonToBeOptional(relationship);
    return;
  }
  decisions.isRequired = reasonToRequire(relationship) ?? nonNullKey(foreignKey[0]!);
  if (declared?.value === false && declared.source === 'fluent call') {
    resolution.warn(optionalHasNoEffect(relationship));
  }
}

function reasonToBeOptional({ settings: { isRequired }, foreignKey }: RelationshipDraft): Setting<boolean> {
  if (isRequired?.value === false && isRequired.source !== 'reflected type') return isRequired;
  const ofForeignKey = foreignKey.find((property) => !property.required)!.settings.isRequired;
  if (ofForeignKey?.source === 'reflected type') return ofForeignKey;
  return isRequired?.value === false ? isRequired : NULLABLE_KEY;
}

function nonNullKey(property: PropertyDraft): Setting<boolean> {
  const { source, reason } = property.required!;
  const name = qualified(property.declaringType, [property]);
  if (source === 'convention') {
    return byConvention(true, `its foreign key is non-null: ${name} is part of a key`);
  }
  return { value: true, source, reason: source === 'reflected type' ? reason : `${reason} on ${name}` };
}
