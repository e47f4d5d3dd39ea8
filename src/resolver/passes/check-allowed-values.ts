import type { Diagnostic } from '../../model';
import type { PropertyDraft } from '../drafts';
import { defaultIsNotAllowed, discriminatorValueIsNotAllowed, valueDoesNotFit } from '../problems/settings';
import { isAllowedValue } from '../property-drafts';
import type { Resolution } from '../resolution';
import { withDescendants } from '../type-drafts';

/** A property's allowed values must fit its type and length, and must include its default. */
export function checkAllowedValues(resolution: Resolution): void {
  resolution.forEachProperty((property) => {
    const problem = property.settings.values && problemOf(property);
    if (problem) resolution.report(problem);
  });
}

function problemOf(property: PropertyDraft): Diagnostic | undefined {
  const { values, defaultValue } = property.settings;
  const misfit = values!.value.find((value) => !fits(property, value));
  if (misfit !== undefined) return valueDoesNotFit(property, misfit);
  if (defaultValue && !isAllowedValue(property, defaultValue.value)) return defaultIsNotAllowed(property);

  const { root } = property.declaringType;
  if (property !== root.discriminator) return undefined;
  const excluded = withDescendants(root).find((type) => !isAllowedValue(property, type.discriminatorValue));
  return excluded && discriminatorValueIsNotAllowed(property, excluded);
}

function fits({ type, settings }: PropertyDraft, value: string | number): boolean {
  if (typeof value === 'number') return type === 'float' || (type === 'int' && Number.isSafeInteger(value));
  return type === 'string' && [...value].length <= (settings.maxLength?.value ?? Infinity);
}
