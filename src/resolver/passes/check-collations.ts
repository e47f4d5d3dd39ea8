import type { Diagnostic } from '../../model';
import type { PropertyDraft } from '../drafts';
import { collationNeedsString } from '../problems/column-settings';
import { settingsConflict } from '../problems/settings';
import type { Resolution } from '../resolution';
import { changeSetting } from '../type-drafts';

/** Only a string has a collation, and not in an enum type. One that a convention gave to any other property is dropped. */
export function checkCollations(resolution: Resolution): void {
  resolution.forEachProperty((property) => {
    const { collation } = property.settings;
    const problem = collation && problemOf(property);
    if (!problem) return;
    if (collation.source === 'custom convention') changeSetting(property, 'collation', undefined);
    else resolution.report(problem);
  });
}

function problemOf(property: PropertyDraft): Diagnostic | undefined {
  const { collation, enumType, columnType } = property.settings;
  if (property.type !== 'string' && property.type !== 'unknown') return collationNeedsString(property);
  const rival = enumType ?? (/\scollate\s/i.test(columnType?.value ?? '') ? columnType : undefined);
  return rival && settingsConflict(property, collation!, rival);
}
