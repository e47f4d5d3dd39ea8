import { byConvention, type MemberSettings, type Setting, type Settings } from '../declare';
import { isMissing } from '../util/type-guards';
import { SCALAR_FAMILIES, type ScalarType } from '../values/scalar-type';
import type { KeyDraft, PropertyDraft, TypeDraft } from './drafts';
import { FIRST_GUESS, isFamily, knownTypeOf, reflectedValuesOf } from './scalar-types';
import { addMember } from './type-drafts';

const MADE_BY_THE_MODEL = { isShadow: byConvention(true as const, 'the class has no such member') };

export function addProperty(
  type: TypeDraft,
  name: string,
  settings: Settings<MemberSettings>,
  emittedType?: unknown,
): PropertyDraft {
  const known = knownTypeOf(settings, emittedType);
  const scalarType = isFamily(known) ? FIRST_GUESS[known] : (known ?? 'unknown');
  const values =
    settings.reflectedType && !settings.values ? reflectedValuesOf(settings, scalarType) : undefined;
  return addMember(type, {
    kind: 'property',
    name,
    declaringType: type,
    position: type.properties.length,
    settings: values ? { ...settings, values } : settings,
    isShadow: settings.isShadow !== undefined || type.class === undefined,
    type: scalarType,
    family: isFamily(known) ? known : undefined,
    isKey: false,
    references: undefined,
    required: undefined,
    generation: undefined,
    column: '',
  } satisfies PropertyDraft);
}

export function addShadowProperty(type: TypeDraft, name: string, scalarType: ScalarType): PropertyDraft {
  const property = addProperty(type, name, MADE_BY_THE_MODEL);
  property.type = scalarType;
  return property;
}

export function newKey(properties: readonly PropertyDraft[]): KeyDraft {
  for (const property of properties) {
    property.isKey = true;
    if (property.family === 'number') property.type = 'int';
  }
  return { properties, declaredName: undefined, name: '' };
}

/** Whether a property's type can hold a key's values. A type that is not known yet counts as compatible. */
export function canHoldKey(property: PropertyDraft, key: PropertyDraft): boolean {
  if (property.type === key.type || property.type === 'unknown' || key.type === 'unknown') return true;
  const family = property.family ?? key.family;
  return family !== undefined && SCALAR_FAMILIES[property.type] === SCALAR_FAMILIES[key.type];
}

/** The setting that makes the database set the property on each update, if there is one. */
export function generatedOnUpdateBy({ settings }: PropertyDraft): Setting<unknown> | undefined {
  return (
    settings.computedColumnSql ??
    (settings.isGeneratedOnUpdate?.value ? settings.isGeneratedOnUpdate : undefined)
  );
}

/** What the property is used for, if that use needs a value that changes only when the user changes it. */
export function fixedRoleOf(property: PropertyDraft): string | undefined {
  if (property.isKey) return 'part of a key';
  if (property.references) return 'part of a foreign key';
  return property === property.declaringType.root.discriminator ? 'the discriminator' : undefined;
}

/** Whether a value in memory is among the property's allowed values. Null is left to the rule for required values. */
export function isAllowedValue({ settings }: PropertyDraft, value: unknown): boolean {
  const { values, conversion, isArray } = settings;
  if (!values || isMissing(value)) return true;
  const stored = conversion ? conversion.value.toDatabase(value) : value;
  const items: unknown[] = isArray?.value && Array.isArray(stored) ? stored : [stored];
  return items.every((item) => isMissing(item) || values.value.includes(item as string | number));
}
