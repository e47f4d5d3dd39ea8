import { memberText, type Diagnostic } from '../../model';
import type { PropertyDraft } from '../drafts';
import { conflictOn } from './settings';

export function enumTypeNeedsStrings(property: PropertyDraft): Diagnostic {
  const { enumType, values } = property.settings;
  const advice = values
    ? `its allowed values are numbers. Make them strings, or remove ${enumType!.reason}.`
    : "it has no allowed values. List them with values: ['…'], or with hasValues().";
  return conflictOn(property, `has the enum type ${enumType!.value}, but ${advice}`);
}

export function enumTypeHasOtherValues(property: PropertyDraft, first: PropertyDraft): Diagnostic {
  return conflictOn(
    property,
    `shares the enum type ${property.settings.enumType!.value} with ${memberText(first)}, but not its values. ` +
      'Give both the same values in the same order, or give one another enum type.',
  );
}

export function enumTypeDiffersFromKey(property: PropertyDraft, key: PropertyDraft): Diagnostic {
  const { value, reason } = property.settings.enumType!;
  return conflictOn(
    property,
    `has the enum type ${value}, but it refers to ${memberText(key)}, which does not. ` +
      `Give the key that enum type, or remove ${reason}.`,
  );
}

export function collationNeedsString(property: PropertyDraft): Diagnostic {
  return conflictOn(
    property,
    `is of type ${property.type}, but only a string has a collation. Remove ${property.settings.collation!.reason}.`,
  );
}
