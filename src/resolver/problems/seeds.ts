import { invalidSeed, type Diagnostic } from '../../model';
import { didYouMean } from '../../util/nearest-name';
import { namesOf, quoted, shown } from '../../util/text';
import type { NavigationDraft, PropertyDraft, TypeDraft } from '../drafts';
import { allProperties } from '../type-drafts';

export function seedIsNoObject(type: TypeDraft, given: unknown): Diagnostic {
  return invalidSeed(type, undefined, `is ${shown(given)}. Pass objects, such as { id: 1 }.`);
}

export function seedOfAbstractType(type: TypeDraft): Diagnostic {
  return invalidSeed(
    type,
    undefined,
    'cannot be added, because the class is abstract. Call hasData() on one of its subclasses.',
  );
}

export function seedHasUnknownProperty(type: TypeDraft, name: string): Diagnostic {
  const names = namesOf(allProperties(type));
  const advice = didYouMean(name, names) || ` Its properties are ${quoted(names)}.`;
  return invalidSeed(type, name, `has '${name}', which is not a mapped property.${advice}`);
}

export function seedHasNavigation({ declaringType, name, relationship, skip }: NavigationDraft): Diagnostic {
  const holder = relationship?.dependent.name ?? 'the dependent';
  const advice = skip
    ? `Seed the join entity instead: usingEntity({ configure: (join) => join.hasData(…) }).`
    : `Set ${quoted(namesOf(relationship?.foreignKey ?? []))} in the rows of ${holder} instead.`;
  return invalidSeed(declaringType, name, `sets the navigation ${name}. ${advice}`);
}

export function seedLacksValue(type: TypeDraft, { name, isKey }: PropertyDraft): Diagnostic {
  const why = isKey
    ? 'a seed row must give its key, even if the key is normally generated'
    : 'it is required';
  return invalidSeed(type, name, `has no ${name}, but ${why}. Add { ${name}: … } to the row.`);
}

export function seedRepeatsKey(type: TypeDraft, key: readonly unknown[]): Diagnostic {
  return invalidSeed(
    type,
    undefined,
    `repeats the key ${key.map(shown).join(', ')}. Give each row a different key.`,
  );
}

export function seedSetsComputedColumn(type: TypeDraft, { name }: PropertyDraft): Diagnostic {
  return invalidSeed(type, name, `sets ${name}, which the database computes. Remove ${name} from the row.`);
}

export function seedValueIsNotAllowed(
  type: TypeDraft,
  { name, settings }: PropertyDraft,
  value: unknown,
): Diagnostic {
  const allowed = settings.values!.value.map(shown).join(', ');
  return invalidSeed(
    type,
    name,
    `sets ${name} to ${shown(value)}. Use one of its allowed values: ${allowed}.`,
  );
}
