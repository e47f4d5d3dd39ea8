import type { Diagnostic } from '../../model';
import type { PropertyDraft } from '../drafts';
import { arrayCannotHaveRole, arrayLacksItemType } from '../problems/settings';
import { fixedRoleOf } from '../property-drafts';
import type { Resolution } from '../resolution';

/** An array needs the type of its items. It cannot be in a key or a foreign key, or be a discriminator or a version. */
export function checkArrays(resolution: Resolution): void {
  resolution.forEachProperty((property) => {
    const problem = property.settings.isArray?.value && problemOf(property);
    if (problem) resolution.report(problem);
  });
}

function problemOf(property: PropertyDraft): Diagnostic | undefined {
  const role = property.settings.isRowVersion?.value ? 'the row version' : fixedRoleOf(property);
  if (role) return arrayCannotHaveRole(property, role);
  return property.type === 'unknown' ? arrayLacksItemType(property) : undefined;
}
