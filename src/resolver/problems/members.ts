import type { ReflectedType, Setting } from '../../declare';
import { diagnostic, type Diagnostic } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import { didYouMean } from '../../util/nearest-name';
import { namesOf, shown } from '../../util/text';
import type { TypeDraft } from '../drafts';
import { scalarTypeOfClass } from '../scalar-types';
import { allNavigations, allProperties, findMember, withBases } from '../type-drafts';
import { builderText, classText } from './describe';

export function targetLacksArrow(
  type: TypeDraft,
  member: string,
  given: EntityClass,
  isCollection: boolean,
): Diagnostic {
  const message =
    `@Navigation on ${type.name}.${member} was given the class ${given.name} itself, but needs a function that returns it. ` +
    `Write @Navigation(() => ${isCollection ? `[${given.name}]` : given.name}) on ${type.name}.${member} instead.`;
  return diagnostic('invalid-argument', type.name, member, message);
}

export function targetIsNoClass(
  type: TypeDraft,
  member: string,
  {
    given,
    isInArray,
    thrown,
  }: { readonly given: unknown; readonly isInArray?: boolean; readonly thrown?: unknown },
): Diagnostic {
  const callback = `The @Navigation callback of ${type.name}.${member}`;
  const scalarType = scalarTypeOfClass(given);
  if (scalarType) {
    const message =
      `${callback} returned ${shown(given)}, which is not an entity class. Remove @Navigation() from ${type.name}.${member}, and write ` +
      `@Property({ type: '${scalarType}'${isInArray ? ', array: true' : ''} }) on ${type.name}.${member}.`;
    return diagnostic('wrong-member-kind', type.name, member, message);
  }
  if (given !== undefined) {
    const message = `${callback} returned ${shown(given)}. Write () => Blog for a reference, or () => [Post] for a collection.`;
    return diagnostic('invalid-argument', type.name, member, message);
  }
  const outcome =
    thrown === undefined
      ? 'returned undefined'
      : `threw "${(thrown as Error | null)?.message ?? shown(thrown)}"`;
  const message =
    `${callback} ${outcome}. The usual cause is an import cycle, in which the class is not defined yet. ` +
    `Call buildModel() from a file that no entity file imports.${thrown === undefined ? ' If the callback has braces, it needs a return.' : ''}`;
  return diagnostic('undefined-class', type.name, member, message);
}

export function navigationLacksTarget(type: TypeDraft, member: string, by: Setting<unknown>): Diagnostic {
  const navigations = withBases(type).flatMap(({ declared }) =>
    [...declared].filter(([, settings]) => settings.target).map(([name]) => name),
  );
  const statements = type.facts.flatMap((facts) => facts.statements);
  const isCollection = statements.some(
    (statement) => statement.navigation === member && statement.isCollection,
  );
  const fluentForm = isCollection ? 'hasMany' : 'hasOne';
  const message =
    `${by.reason} is used for ${type.name}.${member}, which is not a navigation.${didYouMean(member, navigations)} ` +
    `${navigationAdvice(type, member, isCollection ? '[…]' : '…')}, or name its class: ${fluentForm}(TheClass, '${member}').`;
  const isOnlyNamed = by.source === 'fluent call' && !type.declared.get(member)?.isScalar;
  return diagnostic(isOnlyNamed ? 'unknown-member' : 'wrong-member-kind', type.name, member, message);
}

/** `@Property()` and `@Navigation()` cannot be combined, so the first has to go. */
function navigationAdvice(type: TypeDraft, member: string, target: string): string {
  const hasProperty = type.declared.get(member)?.isScalar?.source === 'decorator';
  const navigation = `@Navigation(() => ${target}) on ${type.name}.${member}`;
  return hasProperty
    ? `Remove @Property() from ${type.name}.${member}, and write ${navigation}`
    : `Write ${navigation}`;
}

export function navigationIsAlsoProperty(type: TypeDraft, member: string, by: string): Diagnostic {
  const message =
    `${by} needs a property, but ${type.name}.${member} is a navigation. ` +
    `Use its foreign key property there instead, such as ${member}Id.`;
  return diagnostic('wrong-member-kind', type.name, member, message);
}

export function propertyHoldsEntity(type: TypeDraft, member: string, held: TypeDraft): Diagnostic {
  const message =
    `${type.name}.${member} holds the entity ${held.name}, but is mapped as a property. ` +
    `${navigationAdvice(type, member, classText(held))}. To leave it out, write @NotMapped() instead.`;
  return diagnostic('wrong-member-kind', type.name, member, message);
}

export function reflectedNavigationHasProperty(type: TypeDraft, member: string): Diagnostic {
  const message =
    `${type.name}.${member} has @Property(), but its type is a reflected class, which makes it a navigation. ` +
    `Remove @Property() from ${type.name}.${member}. To store the object in one column instead, give it { type: 'json' }.`;
  return diagnostic('wrong-member-kind', type.name, member, message);
}

/** The arrays that JSON would not bring back. */
const ITEM_TYPES = new Map([
  ['Date[]', 'datetime'],
  ['bigint[]', 'bigint'],
]);

export function typeCannotBeMapped(type: TypeDraft, member: string, reflected: ReflectedType): Diagnostic {
  const text = reflected.kind === 'scalar' || reflected.kind === 'class' ? 'a class' : reflected.text;
  const finding =
    reflected.kind === 'unreflected class'
      ? `holds the class ${text}, which was not reflected. If ${text} is an entity or an owned class, export it and pass its file to relata reflect.`
      : `has the type ${text}, which relata cannot map to a column.`;
  const itemType = ITEM_TYPES.get(text);
  const toStore = itemType
    ? `To store it as an array, write @Property({ type: '${itemType}', array: true }) on ${type.name}.${member}.`
    : 'To store it, declare it as Json<…>, or give it a type or a conversion.';
  const message =
    `${type.name}.${member} ${finding} ${toStore} ` +
    `To leave it out, write @NotMapped() on ${type.name}.${member}, or ${builderText(type, `ignore('${member}')`)}.`;
  return diagnostic('unknown-type', type.name, member, message);
}

export function shadowIsMember(type: TypeDraft, member: string): Diagnostic {
  const message = `shadow('${member}') names a property that the class ${type.name} already has. Write '${member}' without shadow(), or choose another name.`;
  return diagnostic('conflicting-settings', type.name, member, message);
}

export function fieldModeWithoutField(type: TypeDraft, member: string): Diagnostic {
  const message =
    `${type.name}.${member} has the access mode Field, but no field is named for it. ` +
    `Name the field: ${builderText(type, `navigation('${member}').hasField('_${member}')`)}.`;
  return diagnostic('conflicting-settings', type.name, member, message);
}

export function nameBelongsToSubclass(
  type: TypeDraft,
  subclass: TypeDraft,
  member: string,
  by: string,
): Diagnostic {
  const message =
    `${by} names ${type.name}.${member}, but only its subclass ${subclass.name} has that member. ` +
    `Move it to ${type.name}, or choose another name.`;
  return diagnostic('invalid-inheritance', type.name, member, message);
}

export function namesNoProperty(type: TypeDraft, member: string, by: string): Diagnostic {
  const suggestion = didYouMean(member, namesOf(allProperties(type)));
  return namesWrongMember(type, member, by, 'property', `${suggestion} To map it, write @Property() on it.`);
}

export function namesNoNavigation(type: TypeDraft, member: string, by: string): Diagnostic {
  const suggestion = didYouMean(member, namesOf(allNavigations(type)));
  return namesWrongMember(
    type,
    member,
    by,
    'navigation',
    `${suggestion} To map it, write @Navigation(() => …) on ${type.name}.${member}.`,
  );
}

function namesWrongMember(
  type: TypeDraft,
  member: string,
  by: string,
  wanted: string,
  advice: string,
): Diagnostic {
  const subject = `${by} names ${type.name}.${member}`;
  const kind = findMember(type, member)?.kind;
  if (kind === undefined) {
    return diagnostic(
      'unknown-member',
      type.name,
      member,
      `${subject}, which is not a mapped ${wanted}.${advice}`,
    );
  }
  if (kind === 'ignored') {
    const message = `${subject}, which is left out of the model. Remove its @NotMapped() or ignore(), or name another ${wanted}.`;
    return diagnostic('conflicting-settings', type.name, member, message);
  }
  return diagnostic(
    'wrong-member-kind',
    type.name,
    member,
    `${subject}, which is a ${kind}. Name a ${wanted} instead.`,
  );
}
