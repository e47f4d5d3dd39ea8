import { diagnostic, type Diagnostic } from '../../common/diagnostic';
import { qualified } from '../../common/text';
import type { NavigationDraft, PropertyDraft, RelationshipDraft } from '../drafts';
import { memberText, placeOfRelationship, relationshipText } from './describe';

function conflictOn(member: PropertyDraft | NavigationDraft, problem: string): Diagnostic {
  return diagnostic(
    'conflicting-settings',
    member.declaringType.name,
    member.name,
    `${memberText(member)} ${problem}`,
  );
}

export function keyCannotBeOptional(property: PropertyDraft): Diagnostic {
  const role = property.isKey ? 'part of a key' : 'the discriminator';
  return conflictOn(property, `is ${role}, so it cannot be null. Remove isRequired(false).`);
}

export function collectionCannotBeRequired(navigation: NavigationDraft): Diagnostic {
  const advice =
    'To make each dependent need a principal, call isRequired() on the relationship or on the reference that leads back.';
  return conflictOn(
    navigation,
    `is a collection, so it cannot be required: it may always be empty. ${advice}`,
  );
}

export function requiredRelationshipHasOptionalKey(
  relationship: RelationshipDraft,
  property: PropertyDraft,
): Diagnostic {
  const problem = `has isRequired(false), but its relationship to ${relationship.principal.name} has isRequired(). Remove one of the two calls.`;
  return conflictOn(property, problem);
}

export function twoDefaults(property: PropertyDraft): Diagnostic {
  return conflictOn(property, 'has both default and defaultSql. Remove one of the two.');
}

export function scaleExceedsPrecision(property: PropertyDraft): Diagnostic {
  const scale = property.settings.scale!.value;
  return conflictOn(
    property,
    `has a scale of ${scale}, which needs a precision at least as large. For example, write { precision: 18, scale: ${scale} }.`,
  );
}

export function optionalHasNoEffect(relationship: RelationshipDraft): Diagnostic {
  const key = qualified(relationship.dependent, relationship.foreignKey);
  const message =
    `${relationshipText(relationship)} stays required despite isRequired(false), because ${key} is itself non-null. ` +
    'Make that property optional, or remove the call.';
  return diagnostic('optional-has-no-effect', ...placeOfRelationship(relationship), message);
}

export function setNullOnRequired(relationship: RelationshipDraft): Diagnostic {
  const key = qualified(relationship.dependent, relationship.foreignKey);
  const message =
    `${relationshipText(relationship)} is required, so SetNull can never succeed: ${key} cannot be null. ` +
    'Make the relationship optional, or write DeleteBehavior.Cascade or DeleteBehavior.Restrict.';
  return diagnostic('conflicting-settings', ...placeOfRelationship(relationship), message);
}

export function ownershipMustCascade(relationship: RelationshipDraft): Diagnostic {
  const message =
    `${relationshipText(relationship)} leads to an owned object, which is always deleted with its owner. ` +
    `Remove ${relationship.deleteBehavior}, or make ${relationship.dependent.name} an entity.`;
  return diagnostic('conflicting-settings', ...placeOfRelationship(relationship), message);
}
