import { SCALAR_FAMILIES, type ScalarType, type TypeFamily } from '../common/scalar-type';
import type { MemberSettings } from '../declarations/facts';
import { byConvention, type Settings } from '../declarations/setting';
import type { KeyDraft, PropertyDraft, TypeDraft } from './drafts';
import { addMember } from './type-drafts';

// The key is the constructor's name, because a constructor from another realm (such as Jest's) is a different
// object.
const DESIGN_TYPES = new Map<string, ScalarType | TypeFamily>([
  ['String', 'text'],
  ['Number', 'number'],
  ['Boolean', 'boolean'],
  ['BigInt', 'bigint'],
  ['Date', 'datetime'],
  ['Uint8Array', 'binary'],
  ['Buffer', 'binary'],
]);

const FIRST_GUESS: Record<TypeFamily, ScalarType> = { text: 'string', number: 'float' };

const MADE_BY_THE_MODEL = byConvention(true as const, 'the class has no such member');

export function addProperty(
  type: TypeDraft,
  name: string,
  settings: Settings<MemberSettings>,
  emittedType?: unknown,
): PropertyDraft {
  const emittedName = typeof emittedType === 'function' ? emittedType.name : '';
  const known = settings.type?.value ?? settings.typeFamily?.value ?? DESIGN_TYPES.get(emittedName);
  const isFamily = known === 'text' || known === 'number';
  return addMember(type, {
    kind: 'property',
    name,
    declaringType: type,
    settings,
    isShadow: settings.isShadow !== undefined || type.class === undefined,
    type: isFamily ? FIRST_GUESS[known] : (known ?? 'unknown'),
    family: isFamily ? known : undefined,
    isKey: false,
    references: undefined,
    required: undefined,
    generation: undefined,
    column: '',
  } satisfies PropertyDraft);
}

export function addShadowProperty(type: TypeDraft, name: string, scalarType: ScalarType): PropertyDraft {
  const property = addProperty(type, name, { isShadow: MADE_BY_THE_MODEL });
  property.type = scalarType;
  return property;
}

export function newKey(properties: readonly PropertyDraft[]): KeyDraft {
  for (const property of properties) {
    property.isKey = true;
    if (property.family === 'number') property.type = 'int';
  }
  return { properties, name: '' };
}

/** Whether a property's type can hold a key's values. A type that is not known yet counts as compatible. */
export function canHoldKey(property: PropertyDraft, key: PropertyDraft): boolean {
  if (property.type === key.type || property.type === 'unknown' || key.type === 'unknown') return true;
  const family = property.family ?? key.family;
  return family !== undefined && SCALAR_FAMILIES[property.type] === SCALAR_FAMILIES[key.type];
}
