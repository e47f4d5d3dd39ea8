import { diagnostic, memberText, type Diagnostic } from '../../model';
import { didYouMean } from '../../util/nearest-name';
import { listed, lowerFirst, namesOf, qualified, quoted } from '../../util/text';
import type { NavigationDraft, PropertyDraft, RelationshipDraft } from '../drafts';
import { canHoldKey } from '../property-drafts';
import { findMemberInAnyCase } from '../type-drafts';
import {
  builderText,
  choicesText,
  foreignKeyAdvice,
  placeOfRelationship,
  relationshipText,
} from './describe';

export function foreignKeyNamesNoReference(property: PropertyDraft, name: string): Diagnostic {
  const type = property.declaringType;
  const references = namesOf(type.navigations.filter((navigation) => !navigation.isCollection));
  const message =
    `@ForeignKey('${name}') on ${memberText(property)} must name a reference navigation that ${type.name} declares, ` +
    `and there is none of that name.${didYouMean(name, references)} If ${property.name} is itself the navigation, ` +
    'write @Navigation(() => …) on it.';
  return diagnostic('unknown-member', type.name, property.name, message);
}

export function foreignKeyDecoratorsDisagree(
  navigation: NavigationDraft,
  property: PropertyDraft,
): Diagnostic {
  const message =
    `@ForeignKey on ${memberText(property)} makes it the foreign key of ${memberText(navigation)}, but @ForeignKey on that navigation names ` +
    `${quoted(navigation.settings.foreignKey!.value)}. Remove one of the two @ForeignKey decorators.`;
  return diagnostic('conflicting-settings', navigation.declaringType.name, navigation.name, message);
}

export function propertiesNameOneNavigation(
  navigation: NavigationDraft,
  properties: PropertyDraft[],
): Diagnostic {
  const message =
    `${listed(properties.map(memberText))} each have @ForeignKey('${navigation.name}'), so their order in the composite key is unknown. ` +
    `Write @ForeignKey(${quoted(namesOf(properties))}) on ${memberText(navigation)} instead, in the principal key's order.`;
  return diagnostic('conflicting-settings', navigation.declaringType.name, navigation.name, message);
}

export function foreignKeyHasWrongCount(
  relationship: RelationshipDraft,
  names: readonly string[],
): Diagnostic {
  const { principal, principalKey } = relationship;
  const message =
    `${relationshipText(relationship)} has the foreign key ${quoted(names)}, but refers to ` +
    `${qualified(principal, principalKey)}. Name one foreign key property for each property of that key, in the same order, ` +
    'or refer to another key with hasPrincipalKey().';
  return diagnostic('foreign-key-mismatch', ...placeOfRelationship(relationship), message);
}

export function foreignKeyHasWrongType(relationship: RelationshipDraft, position: number): Diagnostic {
  const property = relationship.foreignKey[position]!;
  const key = relationship.principalKey[position]!;
  const message =
    `${memberText(property)} is of type ${property.type}, but it is a foreign key to ${memberText(key)}, of type ${key.type}. ` +
    `Give both the same type, such as with ${typeAdvice(property, key.type)},  ` +
    'or refer to another key with hasPrincipalKey().';
  return diagnostic('foreign-key-mismatch', property.declaringType.name, property.name, message);
}

/** A decorator could not override a fluent call, and has no member to go on if the property is a shadow one. */
function typeAdvice(property: PropertyDraft, type: string): string {
  const { name, isShadow, settings, declaringType } = property;
  if (!isShadow && settings.type?.source !== 'fluent call') {
    return `@Property({ type: '${type}' }) on ${memberText(property)}`;
  }
  const call = `property(${isShadow ? `shadow('${name}')` : `'${name}'`}, '${type}')`;
  return declaringType.class ? builderText(declaringType, call) : `join.${call}`;
}

export function foreignKeyRefersToItself(relationship: RelationshipDraft): Diagnostic {
  const key = qualified(relationship.principal, relationship.principalKey);
  const message =
    `${relationshipText(relationship)} has ${key} as both its foreign key and its principal key, so each row could ` +
    'refer only to itself. Name a separate foreign key property.';
  return diagnostic('foreign-key-mismatch', ...placeOfRelationship(relationship), message);
}

export function navigationsShareForeignKey(
  relationship: RelationshipDraft,
  twin: RelationshipDraft,
): Diagnostic {
  const message =
    `${relationshipText(twin)} and ${relationshipText(relationship)} both name ` +
    `${qualified(twin.dependent, twin.foreignKey)} as their foreign key. Name a different property in each @ForeignKey.`;
  return diagnostic('conflicting-relationships', ...placeOfRelationship(relationship), message);
}

export function foreignKeyIsAmbiguous(
  rivals: readonly RelationshipDraft[],
  properties: readonly PropertyDraft[],
): Diagnostic {
  const [first] = rivals as [RelationshipDraft];
  const names = rivals.map((rival) => relationshipText(rival, 'the'));
  const choices = rivals.map(
    (rival, position) =>
      `For ${names[position]}, write ${foreignKeyAdvice(rival, quoted(namesOf(properties)))}.`,
  );
  const message =
    `${qualified(first.dependent, properties)} is named like the foreign key of ${listed(names)}. ` +
    `Say which relationship it belongs to:${choicesText(choices)}`;
  return diagnostic('ambiguous-foreign-key', first.dependent.name, properties[0]!.name, message);
}

export function shadowKeyWasNumbered(
  relationship: RelationshipDraft,
  usualName: string,
  name: string,
  key: PropertyDraft,
): Diagnostic {
  const { dependent } = relationship;
  const message =
    `${relationshipText(relationship)} got the shadow foreign key ${dependent.name}.${name}, because ${usualName} ` +
    `${obstacleOf(relationship, usualName, key)}. To choose the key, write ${foreignKeyAdvice(relationship, "'…'")}.`;
  return diagnostic('numbered-shadow-key', ...placeOfRelationship(relationship), message);
}

function obstacleOf({ dependent }: RelationshipDraft, name: string, key: PropertyDraft): string {
  const member = findMemberInAnyCase(dependent, name);
  if (member?.kind !== 'property') {
    return member?.kind === 'ignored' ? 'is not mapped' : 'is the name of another member';
  }
  if (!canHoldKey(member, key)) {
    return `is of type ${member.type} while ${memberText(key)} is of type ${key.type}`;
  }
  if (member.references) return 'belongs to another relationship';
  return member.isKey
    ? `is ${dependent.name}'s own key`
    : `does not follow the pattern ${lowerFirst(key.declaringType.name)} + key name`;
}

export function shadowKeyLooksMistyped(
  relationship: RelationshipDraft,
  shadow: PropertyDraft,
  nearest: string,
): Diagnostic {
  const message =
    `@ForeignKey('${shadow.name}') on ${relationshipText(relationship)} does not name a member of ${shadow.declaringType.name}, ` +
    `so it creates a shadow property. Did you mean '${nearest}'? If not, write hasForeignKey(shadow('${shadow.name}')).`;
  return diagnostic('suspicious-shadow-key', ...placeOfRelationship(relationship), message);
}
