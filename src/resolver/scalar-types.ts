import { withSameSource, type MemberSettings, type Setting, type Settings } from '../declare';
import { SCALAR_FAMILIES, typeOfValues, type ScalarType, type TypeFamily } from '../values/scalar-type';

type Declared = Settings<MemberSettings>;

/** A scalar type, or only its family: `number` and `string` in TypeScript can each be several scalar types. */
export type KnownType = ScalarType | TypeFamily;

// The key is the constructor's name, because a constructor from another realm (such as Jest's) is a different
// object.
const DESIGN_TYPES = new Map<string, KnownType>([
  ['String', 'text'],
  ['Number', 'number'],
  ['Boolean', 'boolean'],
  ['BigInt', 'bigint'],
  ['Date', 'datetime'],
  ['Uint8Array', 'binary'],
  ['Buffer', 'binary'],
]);

export const FIRST_GUESS: Readonly<Record<TypeFamily, ScalarType>> = { text: 'string', number: 'float' };

/** The type that the member is declared with in TypeScript: from reflection, or else from decorator metadata. */
export function writtenTypeOf({ reflectedType }: Declared, designType: unknown): KnownType | undefined {
  if (reflectedType?.value.kind === 'scalar') return reflectedType.value.type;
  return typeof designType === 'function' ? DESIGN_TYPES.get(designType.name) : undefined;
}

/** The scalar type that a built-in class such as `String` or `Date` stands for. A user's class of that name has none. */
export function scalarTypeOfClass(value: unknown): ScalarType | undefined {
  const known = typeof value === 'function' ? DESIGN_TYPES.get(value.name) : undefined;
  if (!known || !Function.prototype.toString.call(value).includes('[native code]')) return undefined;
  return isFamily(known) ? FIRST_GUESS[known] : known;
}

/** A property's type, from the strongest source that says anything about it. */
export function knownTypeOf(settings: Declared, designType: unknown): KnownType | undefined {
  if (settings.isArray?.value) return itemTypeOf(settings);
  if (settings.type) return settings.type.value;
  const written = writtenTypeOf(settings, designType);
  const family = settings.typeFamily?.value;
  // A rule such as @Min(0) says only "a number". A written type such as Int agrees with that, and says more.
  const known = family === undefined || (written && familyOf(written) === family) ? written : family;
  const isOpen = known === undefined || isFamily(known);
  return isOpen && settings.values ? typeOfValues(settings.values.value) : known;
}

/** The member's declaration and its rules describe the whole array, so they say nothing of its items. */
function itemTypeOf({ type, values }: Declared): ScalarType | undefined {
  if (type && type.source !== 'class-validator') return type.value;
  return values && typeOfValues(values.value);
}

/** The values of a reflected enum or union. They do not apply if the property is stored as something else. */
export function reflectedValuesOf(
  { reflectedType, conversion }: Declared,
  type: ScalarType,
): Setting<MemberSettings['values']> | undefined {
  if (reflectedType?.value.kind !== 'scalar' || !reflectedType.value.values || conversion) return undefined;
  const { values, type: written } = reflectedType.value;
  return type === written || (type === 'float' && written === 'int')
    ? withSameSource(values, reflectedType)
    : undefined;
}

export function isFamily(type: KnownType | undefined): type is TypeFamily {
  return type === 'text' || type === 'number';
}

export function familyOf(type: KnownType): TypeFamily | undefined {
  return isFamily(type) ? type : SCALAR_FAMILIES[type];
}
