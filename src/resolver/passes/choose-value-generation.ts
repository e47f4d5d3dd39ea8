import { outranks, type Setting } from '../../declare';
import type { ValueGeneration } from '../../values/scalar-type';
import type { PropertyDraft, TypeDraft } from '../drafts';
import {
  roleForbidsSetting,
  scaleExceedsPrecision,
  settingsConflict,
  twoDefaults,
} from '../problems/settings';
import { fixedRoleOf, generatedOnUpdateBy } from '../property-drafts';
import type { Resolution } from '../resolution';
import { changeSetting } from '../type-drafts';

/**
 * Decides which properties get generated values. The database numbers a single `int` or `bigint` key, and the
 * store generates a `uuid` key, unless the key is also a foreign key. The store numbers the rows of an owned
 * collection. Any other property may have a default.
 */
export function chooseValueGeneration(resolution: Resolution): void {
  resolution.forEachProperty((property) => {
    settleDefault(resolution, property);
    checkScale(resolution, property);
    checkGenerationOnUpdate(resolution, property);
    property.generation = generationOf(property.declaringType, property);
  });
}

/**
 * A property has either a default value or default SQL. If both were set, the one with the higher precedence
 * is kept.
 */
function settleDefault(resolution: Resolution, property: PropertyDraft): void {
  const { defaultValue, defaultSql } = property.settings;
  if (!defaultValue || !defaultSql) return;
  if (defaultValue.source === 'decorator' && defaultSql.source === 'decorator') {
    resolution.report(twoDefaults(property));
  }
  const valueWins = outranks(defaultValue, defaultSql) || (defaultValue.order ?? 0) > (defaultSql.order ?? 0);
  changeSetting(property, valueWins ? 'defaultSql' : 'defaultValue', undefined);
}

function checkScale(resolution: Resolution, property: PropertyDraft): void {
  const { scale, precision } = property.settings;
  if (scale && scale.value > (precision?.value ?? -1)) resolution.report(scaleExceedsPrecision(property));
}

function checkGenerationOnUpdate(resolution: Resolution, property: PropertyDraft): void {
  const declaration = generatedOnUpdateBy(property);
  if (!declaration) return;
  const role = fixedRoleOf(property);
  const conflict = settingThatForbidsComputing(property);
  if (role) resolution.report(roleForbidsSetting(property, role, declaration));
  else if (conflict) resolution.report(settingsConflict(property, declaration, conflict));
}

/** A computed column has no default. One that a custom convention gave to many properties is dropped. */
function settingThatForbidsComputing(property: PropertyDraft): Setting<unknown> | undefined {
  if (!property.settings.computedColumnSql) return undefined;
  for (const name of ['defaultValue', 'defaultSql', 'isGenerated'] as const) {
    if (property.settings[name]?.source === 'custom convention') changeSetting(property, name, undefined);
  }
  const { defaultValue, defaultSql, isGenerated } = property.settings;
  return defaultValue ?? defaultSql ?? (isGenerated?.value === false ? isGenerated : undefined);
}

function generationOf(type: TypeDraft, property: PropertyDraft): ValueGeneration | undefined {
  const { isGenerated, defaultValue, defaultSql } = property.settings;
  if (isGenerated?.value === false || property.settings.isRowVersion?.value) return undefined;
  if (defaultValue || defaultSql || generatedOnUpdateBy(property)) return 'default';
  if (!isGenerated && !property.isKey) return undefined;

  if (property.settings.isArray?.value) return 'default';
  const role = roleInPrimaryKey(type, property);
  if (!isGenerated && !role) return undefined;
  if (property.type === 'uuid') return 'uuid';
  if (property.type === 'int' || property.type === 'bigint') {
    return role === 'within owner' ? 'ordinal' : 'increment';
  }
  return isGenerated ? 'default' : undefined;
}

/**
 * Whether the property is the whole primary key, or the part of it that tells the rows of one owner apart.
 */
function roleInPrimaryKey(type: TypeDraft, property: PropertyDraft): 'whole' | 'within owner' | undefined {
  const primaryKey = type.primaryKey?.properties ?? [];
  if (property.references || !primaryKey.includes(property)) return undefined;
  if (primaryKey.length === 1) return 'whole';
  const toOwner = type.ownedThrough?.relationship?.foreignKey ?? [];
  return primaryKey.every((part) => part === property || toOwner.includes(part)) ? 'within owner' : undefined;
}
