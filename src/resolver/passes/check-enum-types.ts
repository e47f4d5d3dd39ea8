import type { Diagnostic } from '../../model';
import { getOrAdd, sameItems } from '../../util/collections';
import type { PropertyDraft } from '../drafts';
import {
  enumTypeDiffersFromKey,
  enumTypeHasOtherValues,
  enumTypeNeedsStrings,
} from '../problems/column-settings';
import { settingsConflict } from '../problems/settings';
import type { Resolution } from '../resolution';
import { changeSetting } from '../type-drafts';

/**
 * An enum type takes the place of the column's type, and needs allowed values that are strings. All the properties that
 * share one have the same values in the same order, and a foreign key has the enum type of its key.
 */
export function checkEnumTypes(resolution: Resolution): void {
  const firstUsers = new Map<string, PropertyDraft>();
  resolution.forEachProperty((property) => {
    const { enumType, columnType } = property.settings;
    if (!enumType) return;
    // A convention that sets the type of every string is not meant for an enum.
    if (columnType?.source === 'custom convention') changeSetting(property, 'columnType', undefined);
    const problem =
      problemOf(property) ??
      disagreement(
        property,
        getOrAdd(firstUsers, enumType.value, () => property),
      );
    if (problem) resolution.report(problem);
  });
}

function problemOf(property: PropertyDraft): Diagnostic | undefined {
  const { enumType, columnType, values } = property.settings;
  const key = property.references;
  if (typeof values?.value[0] !== 'string') {
    // A foreign key that only inherits the type would repeat the problem of its key.
    return enumType === key?.settings.enumType ? undefined : enumTypeNeedsStrings(property);
  }
  if (columnType) return settingsConflict(property, enumType!, columnType);
  return key && key.settings.enumType?.value !== enumType!.value
    ? enumTypeDiffersFromKey(property, key)
    : undefined;
}

function disagreement(property: PropertyDraft, first: PropertyDraft): Diagnostic | undefined {
  const [values, firstValues] = [property, first].map(({ settings }) => [...new Set(settings.values?.value)]);
  return sameItems(values!, firstValues!) ? undefined : enumTypeHasOtherValues(property, first);
}
