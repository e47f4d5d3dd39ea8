import type { Setting } from '../../declare';
import { diagnostic, memberText, type Diagnostic } from '../../model';
import { qualified, shown } from '../../util/text';
import type { NavigationDraft, PropertyDraft, RelationshipDraft, TypeDraft } from '../drafts';
import type { KnownType } from '../scalar-types';
import { builderText, placeOfRelationship, relationshipText } from './describe';

export function conflictOn(member: PropertyDraft | NavigationDraft, problem: string): Diagnostic {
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
    `has a scale of ${scale}, which needs a precision at least as large. For example, write @Property({ precision: ${Math.max(scale, 18)}, scale: ${scale} }) on ${memberText(property)}.`,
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

export function updateCannotSetNull(relationship: RelationshipDraft, nonNull: PropertyDraft): Diagnostic {
  const message =
    `${relationshipText(relationship)} has the update rule SetNull, but ${memberText(nonNull)} cannot be null. ` +
    "Make it optional, or choose 'Cascade' or 'Restrict'.";
  return diagnostic('conflicting-settings', ...placeOfRelationship(relationship), message);
}

export function ownershipMustCascade(relationship: RelationshipDraft): Diagnostic {
  const message =
    `${relationshipText(relationship)} leads to an owned object, which is always deleted with its owner. ` +
    `Remove ${relationship.deleteBehavior}, or make ${relationship.dependent.name} an entity.`;
  return diagnostic('conflicting-settings', ...placeOfRelationship(relationship), message);
}

export function settingsConflict(
  property: PropertyDraft,
  first: Setting<unknown>,
  second: Setting<unknown>,
): Diagnostic {
  return conflictOn(
    property,
    `has both ${first.reason} and ${second.reason}, which cannot be combined. Remove one of the two.`,
  );
}

export function roleForbidsSetting(
  property: PropertyDraft,
  role: string,
  { reason }: Setting<unknown>,
): Diagnostic {
  return conflictOn(
    property,
    `is ${role}, so its value must not change by itself. Remove ${reason}, or move it to another property.`,
  );
}

export function arrayCannotHaveRole(property: PropertyDraft, role: string): Diagnostic {
  const { reason } = property.settings.isArray!;
  return conflictOn(property, `is ${role}, so it must hold a single value. Remove ${reason}.`);
}

export function arrayLacksItemType(property: PropertyDraft): Diagnostic {
  const line =
    property.settings.isArray!.source === 'decorator'
      ? `@Property({ type: 'string', array: true }) on ${memberText(property)}`
      : builderText(property.declaringType, `property('${property.name}', 'string').isArray()`);
  const message = `${memberText(property)} is an array, but the type of its items is not known. Write ${line}, with the items' type in place of 'string'.`;
  return diagnostic('unknown-type', property.declaringType.name, property.name, message);
}

export function arrayHoldsOneValue(property: PropertyDraft): Diagnostic {
  const message = `${memberText(property)} is not declared as an array, but it has ${property.settings.isArray!.reason}. Declare it as an array, or remove that setting.`;
  return diagnostic('type-mismatch', property.declaringType.name, property.name, message);
}

export function versionIsNoInteger(property: PropertyDraft, { reason }: Setting<unknown>): Diagnostic {
  return conflictOn(
    property,
    `has ${reason}, but is of type ${property.type}. A row version is a counter: declare it as a number or a bigint. ` +
      'To compare a value that you set yourself, use @ConcurrencyCheck() instead.',
  );
}

export function versionInOwnersRow(property: PropertyDraft, { reason }: Setting<unknown>): Diagnostic {
  const owner = property.declaringType.ownedThrough!.declaringType.name;
  return conflictOn(
    property,
    `has ${reason}, but it is stored in the row of its owner. Move the version to ${owner}.`,
  );
}

export function twoVersions(first: PropertyDraft, second: PropertyDraft): Diagnostic {
  return conflictOn(
    second,
    `is a row version, but so is ${memberText(first)}. A row has only one version: keep one of the two.`,
  );
}

export function valueDoesNotFit(property: PropertyDraft, value: string | number): Diagnostic {
  const subject = `has the allowed value ${shown(value)}`;
  if (property.type === 'string' && typeof value === 'string') {
    const length = property.settings.maxLength!.value;
    return conflictOn(
      property,
      `${subject}, which is longer than its maximum length of ${length}. Raise the length.`,
    );
  }
  return conflictOn(
    property,
    `${subject}, but is of type ${property.type}. Allowed values can be strings for a string, whole numbers ` +
      'for an int, or numbers for a float. Change the type or the values.',
  );
}

export function defaultIsNotAllowed(property: PropertyDraft): Diagnostic {
  const value = shown(property.settings.defaultValue!.value);
  return conflictOn(
    property,
    `has the default ${value}, which is not one of its allowed values. Change the default, or allow it.`,
  );
}

export function discriminatorValueIsNotAllowed(property: PropertyDraft, type: TypeDraft): Diagnostic {
  return conflictOn(
    property,
    `is the discriminator, but ${type.name}'s value ${shown(type.discriminatorValue)} is not one of its allowed values. ` +
      `Allow that value, or choose another: hasDiscriminator('${property.name}').hasValue(${type.name}, …).`,
  );
}

export function defaultIsFunction(property: PropertyDraft): Diagnostic {
  const isFluent = property.settings.defaultValue!.source !== 'decorator';
  const line = isFluent
    ? "hasDefaultValueSql('CURRENT_TIMESTAMP')"
    : `@Property({ defaultSql: 'CURRENT_TIMESTAMP' }) on ${memberText(property)}`;
  const message =
    `${memberText(property)} has a function as its default, but a default must be a value, and relata never calls it. ` +
    `For a SQL expression, use defaultSql instead, as in ${line}. For a value that JavaScript computes, give the member an initializer.`;
  return diagnostic('function-as-default', property.declaringType.name, property.name, message);
}

export function singleTypeOnArray(property: PropertyDraft): Diagnostic {
  const { type, name, settings, declaringType } = property;
  const [asArray, asJson] =
    settings.type!.source === 'fluent call'
      ? [`property('${name}').isArray()`, `property('${name}', 'json')`].map((calls) =>
          builderText(declaringType, calls),
        )
      : [`'${type}', array: true`, "'json'"].map(
          (options) => `@Property({ type: ${options} }) on ${memberText(property)}`,
        );
  const message =
    `${memberText(property)} holds an array or an object, which cannot be saved as the single ${type} that ${settings.type!.reason} asks for. ` +
    `For an array of ${type} items, write ${asArray}. For any other plain data, write ${asJson}.`;
  return diagnostic('type-mismatch', declaringType.name, name, message);
}

export function typeRejectsMember(property: PropertyDraft, written: KnownType): Diagnostic {
  const holds = HELD_VALUES[written] ?? `${written} values`;
  const type = { text: 'string', number: 'float' }[written as string] ?? written;
  const line =
    property.settings.type!.source === 'fluent call'
      ? builderText(property.declaringType, `property('${property.name}', '${type}')`)
      : `@Property({ type: '${type}' }) on ${memberText(property)}`;
  const message =
    `${memberText(property)} holds ${holds}, which cannot be saved as the ${property.type} that ${property.settings.type!.reason} asks for. ` +
    `Write ${line} instead, or convert the value with hasConversion().`;
  return diagnostic('type-mismatch', property.declaringType.name, property.name, message);
}

const HELD_VALUES: Partial<Record<KnownType, string>> = {
  text: 'a string',
  number: 'a number',
  boolean: 'a boolean',
  bigint: 'a bigint',
  datetime: 'a Date',
  binary: 'bytes',
};
