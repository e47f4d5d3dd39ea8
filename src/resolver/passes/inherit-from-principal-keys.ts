import { SCALAR_FAMILIES } from '../../values/scalar-type';
import type { PropertyDraft } from '../drafts';
import { foreignKeyHasWrongType } from '../problems/foreign-keys';
import type { Resolution } from '../resolution';

/**
 * A foreign key gets its principal key's type if its own type is unknown, or is only known to be a number or
 * a string.
 */
export function inheritKeyTypes(resolution: Resolution): void {
  for (const property of foreignKeysPrincipalFirst(resolution)) {
    const { type } = property.references!;
    if (property.type === 'unknown' || (property.family && property.family === SCALAR_FAMILIES[type])) {
      property.type = property.settings.conversion ? property.type : type;
    } else if (property.family === 'number') {
      property.type = 'int';
    }
  }
  resolution.relationships.forEach((relationship) => {
    const { foreignKey, principalKey } = relationship;
    const position = foreignKey.findIndex((property, at) => !haveOneType(property, principalKey[at]!));
    if (position >= 0) resolution.report(foreignKeyHasWrongType(relationship, position));
  });
}

function haveOneType(property: PropertyDraft, key: PropertyDraft): boolean {
  return property.type === key.type || key.type === 'unknown' || property.type === 'unknown';
}

/**
 * A foreign key holds the same values as its principal key, so it gets the same length, precision, column type,
 * collation, enum type and conversion.
 */
export function inheritKeyFacets(resolution: Resolution): void {
  for (const property of foreignKeysPrincipalFirst(resolution)) {
    const key = property.references!.settings;
    const { maxLength, precision, scale, columnType, collation, enumType, conversion } = key;
    if (!(maxLength ?? precision ?? scale ?? columnType ?? collation ?? enumType ?? conversion)) continue;
    const values = enumType && key.values;
    const inherited = { maxLength, precision, scale, columnType, collation, enumType, values, conversion };
    property.settings = { ...inherited, ...property.settings };
  }
}

/**
 * Every foreign key property, ordered so that each comes after the property that it refers to. The order
 * matters because a key may itself be a foreign key.
 */
function foreignKeysPrincipalFirst({ relationships }: Resolution): PropertyDraft[] {
  const ordered: PropertyDraft[] = [];
  const seen = new Set<PropertyDraft>();
  const add = (property: PropertyDraft): void => {
    if (!property.references!.references && !property.isKey) {
      ordered.push(property);
      return;
    }
    const chain: PropertyDraft[] = [];
    for (let link = property; link.references && !seen.has(link); link = link.references) {
      seen.add(link);
      chain.push(link);
    }
    while (chain.length > 0) ordered.push(chain.pop()!);
  };
  relationships.forEach(({ foreignKey }) => foreignKey.forEach(add));
  return ordered;
}
