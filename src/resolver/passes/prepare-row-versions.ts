import type { Setting } from '../../declare';
import type { Diagnostic } from '../../model';
import type { PropertyDraft } from '../drafts';
import {
  roleForbidsSetting,
  settingsConflict,
  twoVersions,
  versionInOwnersRow,
  versionIsNoInteger,
} from '../problems/settings';
import { fixedRoleOf, generatedOnUpdateBy } from '../property-drafts';
import type { Resolution } from '../resolution';
import { allProperties, isInline } from '../type-drafts';

/** A row version is a non-null `int` or `bigint` that only relata sets. A row has at most one. */
export function prepareRowVersions(resolution: Resolution): void {
  resolution.forEachProperty((property) => {
    if (!isRowVersion(property)) return;
    const declaration = property.settings.isRowVersion!;
    if (property.type === 'unknown' || property.family === 'number') property.type = 'int';
    const problem = problemOf(property, declaration);
    if (problem) resolution.report(problem);
    else property.required = declaration;
  });
}

function isRowVersion({ settings }: PropertyDraft): boolean {
  return settings.isRowVersion?.value === true;
}

function problemOf(property: PropertyDraft, declaration: Setting<unknown>): Diagnostic | undefined {
  const role = fixedRoleOf(property);
  if (role) return roleForbidsSetting(property, role, declaration);
  const conflict = conflictingSetting(property);
  if (conflict) return settingsConflict(property, declaration, conflict);
  if (property.type !== 'int' && property.type !== 'bigint') return versionIsNoInteger(property, declaration);
  if (isInline(property.declaringType)) return versionInOwnersRow(property, declaration);
  const first = allProperties(property.declaringType).find(isRowVersion)!;
  return first === property ? undefined : twoVersions(first, property);
}

function conflictingSetting(property: PropertyDraft): Setting<unknown> | undefined {
  const { conversion, values, isGenerated, isRequired, isConcurrencyToken } = property.settings;
  const switchedOff = [isRequired, isConcurrencyToken].find(
    (setting) => setting?.value === false && setting.source === 'fluent call',
  );
  const generated = generatedOnUpdateBy(property) ?? (isGenerated?.value ? isGenerated : undefined);
  return conversion ?? values ?? generated ?? switchedOff;
}
