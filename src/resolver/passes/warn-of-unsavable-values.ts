import type { ScalarType } from '../../values/scalar-type';
import type { PropertyDraft } from '../drafts';
import {
  arrayHoldsOneValue,
  defaultIsFunction,
  singleTypeOnArray,
  typeRejectsMember,
} from '../problems/settings';
import type { Resolution } from '../resolution';
import { familyOf, writtenTypeOf, type KnownType } from '../scalar-types';

/** Warns of a `type` that none of the member's values could be saved as, and of a default that is a function. */
export function warnOfUnsavableValues(resolution: Resolution): void {
  resolution.forEachProperty((property) => {
    const { conversion, defaultValue, isArray } = property.settings;
    if (conversion) return;
    if (typeof defaultValue?.value === 'function') resolution.warn(defaultIsFunction(property));
    const written = writtenTypeIfOverridden(resolution, property);
    if (isArray?.value) {
      if (written && written !== 'json') resolution.warn(arrayHoldsOneValue(property));
    } else if (written && !canBeSavedAs(written, property.type)) {
      resolution.warn(
        written === 'json' ? singleTypeOnArray(property) : typeRejectsMember(property, written),
      );
    }
  });
}

function writtenTypeIfOverridden(
  { declarations }: Resolution,
  { name, settings, isShadow, declaringType }: PropertyDraft,
): KnownType | undefined {
  if (!settings.type || isShadow) return undefined;
  const designType = declarations.designType(declaringType.class!, name);
  const isArray =
    settings.reflectedType?.value.collection ??
    (designType as { name?: string } | undefined)?.name === 'Array';
  return isArray ? 'json' : writtenTypeOf(settings, designType);
}

function canBeSavedAs(written: KnownType, type: ScalarType): boolean {
  if (type === written || type === 'json' || type === 'unknown') return true;
  const family = familyOf(written);
  // Saving accepts a number for these two, although loading gives a string or a bigint.
  if (family === 'number' && (type === 'decimal' || type === 'bigint')) return true;
  return family !== undefined && family === familyOf(type);
}
