import type { Mistake, RelationshipStatement } from '../../declare';
import { diagnostic, memberText, type Diagnostic } from '../../model';
import type { EntityClass } from '../../util/entity-class';
import { didYouMean, nearestName } from '../../util/nearest-name';
import { firstFreeName, listed, lowerFirst, namesOf, shown, upperFirst } from '../../util/text';
import type { NavigationDraft, PairEnd, PropertyDraft, TypeDraft } from '../drafts';
import { isNameTaken } from '../type-drafts';
import { builderText, classText, endText } from './describe';

export function mistakeIn(entity: string | undefined, { code, member, problem }: Mistake): Diagnostic {
  const place = [entity, member].filter((part) => part !== undefined).join('.');
  return diagnostic(code, entity, member, place === '' ? problem : `${place}: ${problem}`);
}

export function classHasNoName(): Diagnostic {
  const message = "An entity class has no name. Give it one: @Entity({ name: 'Blog' }).";
  return diagnostic('duplicate-entity-name', undefined, undefined, message);
}

export function classesShareName(name: string, count: number): Diagnostic {
  const message =
    `${count} entity types are called ${name}. If a minifier renamed the classes, or they come from different ` +
    "files, give each a name of its own: @Entity({ name: '…' }).";
  return diagnostic('duplicate-entity-name', name, undefined, message);
}

/** `reachedBy` is a member that is a navigation to the type only because of its reflected type. */
export function keyIsMissing(type: TypeDraft, reachedBy?: NavigationDraft): Diagnostic {
  if (type.members.isEmpty && type.class && !reachedBy) return nothingIsMapped(type);
  const byConvention = `${lowerFirst(type.name)}Id`;
  const nearest = nearestName(byConvention, namesOf(type.properties));
  const message =
    `${type.name} has no primary key: no mapped property is called id or ${byConvention}. ` +
    `Write @Key() on ${nearest ? `${type.name}.${nearest}` : 'its key property'}, ` +
    `or ${builderText(type, `hasKey('${nearest ?? 'id'}')`)}.${reachedBy ? valueObjectAdvice(reachedBy) : ''}`;
  return diagnostic('missing-key', type.name, undefined, message);
}

function nothingIsMapped(type: TypeDraft): Diagnostic {
  const message =
    `${type.name} has no primary key, because none of its members is mapped. Write @Key() on its key property, and a decorator on each other member. ` +
    'To map a plain class from its types instead, run relata reflect on its file and pass the result to buildModel({ reflection }), or add --reflect to the relata command.';
  return diagnostic('missing-key', type.name, undefined, message);
}

function valueObjectAdvice(navigation: NavigationDraft): string {
  const { declaringType, name, target, isCollection } = navigation;
  const call = `${isCollection ? 'ownsMany' : 'ownsOne'}(${classText(target)}, '${name}')`;
  return ` If ${target.name} is not an entity but a value that belongs to ${memberText(navigation)}, write ${builderText(declaringType, call)}.`;
}

export function keyIsAmbiguous(type: TypeDraft, candidates: readonly PropertyDraft[]): Diagnostic {
  const message = `${listed(candidates.map(memberText))} could each be the primary key. Write @Key() on the right one.`;
  return diagnostic('ambiguous-key', type.name, candidates[0]!.name, message);
}

export function onlyRootCanSet(type: TypeDraft, what: string, by: string): Diagnostic {
  const message =
    `${by} is used on the subclass ${type.name}, but a hierarchy shares one table, so only its root class can declare the ${what}. ` +
    `Move it, and the properties that it names, to ${type.root.name}.`;
  return diagnostic('invalid-inheritance', type.name, undefined, message);
}

export function subclassRemapsMember(
  type: TypeDraft,
  base: TypeDraft,
  member: string,
  by: string,
): Diagnostic {
  const message =
    `${by} on ${type.name}.${member} differs from the inherited ${base.name}.${member}. A hierarchy ` +
    `has only one mapping for each member. Move the setting to ${base.name}.${member}.`;
  return diagnostic('invalid-inheritance', type.name, member, message);
}

export function subclassHasOwnTable(type: TypeDraft): Diagnostic {
  const message =
    `${type.name} names a table of its own, but it extends ${type.root.name}, and a hierarchy shares one table. ` +
    `Remove the table name. Or leave ${type.root.name} out of the model: ${type.name} then maps the inherited members in its own table.`;
  return diagnostic('invalid-inheritance', type.name, undefined, message);
}

export function abstractTypeHasNoSubclass(type: TypeDraft): Diagnostic {
  const message =
    `${type.name} is abstract, and none of its subclasses is in the model. ` +
    'Add them to entities, or mark them @Entity().';
  return diagnostic('invalid-inheritance', type.name, undefined, message);
}

export function discriminatorNameIsTaken(type: TypeDraft, name: string): Diagnostic {
  const freeName = firstFreeName('kind', (candidate) => isNameTaken(type.root, candidate));
  const message =
    `${type.name}.${name} has the name of the hierarchy's discriminator. ` +
    `Give the discriminator another name: ${builderText(type.root, `hasDiscriminator(shadow('${freeName}'))`)}.`;
  return diagnostic('invalid-inheritance', type.name, name, message);
}

export function discriminatorValueOfWrongType(
  type: TypeDraft,
  discriminator: PropertyDraft,
  value: unknown,
): Diagnostic {
  const message =
    `${type.name}'s discriminator value is ${shown(value)}, but ${memberText(discriminator)} is of type ` +
    `${discriminator.type}. Make the discriminator a string or an int, and give each class a value of that type: ` +
    `hasDiscriminator(…).hasValue(${type.name}, …).`;
  return diagnostic('conflicting-settings', type.name, discriminator.name, message);
}

export function typesShareDiscriminatorValue(type: TypeDraft, rival: TypeDraft, value: unknown): Diagnostic {
  const message =
    `${rival.name} and ${type.name} both have the discriminator value ${shown(value)}. ` +
    `Give one of them another value: hasDiscriminator(…).hasValue(${type.name}, …).`;
  return diagnostic('duplicate-discriminator', type.name, undefined, message);
}

export function ownedClassIsConfigured({ name }: EntityClass): Diagnostic {
  const message =
    `${name} is owned, so builder.entity(${name}) cannot configure it. ` +
    `Configure it through its owner: ownsOne(${name}, '…', (${lowerFirst(name)}) => …).`;
  return diagnostic('invalid-ownership', name, undefined, message);
}

export function ownedClassHasNoOwner({ name }: EntityClass): Diagnostic {
  const message = `${name} is owned, but the model has no entity to own it. Add its owner to entities.`;
  return diagnostic('invalid-ownership', name, undefined, message);
}

export function ownedTypeOwnsItself(type: TypeDraft, member: string, { name }: EntityClass): Diagnostic {
  const message =
    `${type.name}.${member} makes the owned class ${name} contain itself, so its columns would never end. ` +
    `Make ${name} an entity with a key, or write @NotMapped() on the member.`;
  return diagnostic('invalid-ownership', type.name, member, message);
}

export function ownedTypeIsPrincipal(principal: PairEnd, dependent: PairEnd): Diagnostic {
  const { name } = principal.type;
  const message =
    `${endText(principal)} and ${endText(dependent)} need a foreign key that refers to ${name}, which is owned ` +
    `and has no identity of its own. Move the relationship to the owner, or make ${name} an entity.`;
  return diagnostic('invalid-ownership', name, principal.navigation?.name, message);
}

export function ownedClassInStatement(
  type: TypeDraft,
  statement: RelationshipStatement,
  owned: string,
): Diagnostic {
  const method = statement.isCollection ? 'ownsMany' : 'ownsOne';
  const message =
    `${statement.call.reason} on ${type.name} leads to ${owned}, which is owned. ` +
    `Write ${method}(${owned}, '${statement.navigation ?? '…'}') instead, or make ${owned} an entity.`;
  return diagnostic('invalid-ownership', type.name, statement.navigation, message);
}

export function ownerNavigationIsWrong(toOwned: NavigationDraft, name: string): Diagnostic {
  const { target, declaringType: owner } = toOwned;
  const message =
    `${memberText(toOwned)} names '${name}' as the navigation back to the owner, but ${target.name} has no such reference to ` +
    `${owner.name}.${didYouMean(name, namesOf(target.navigations))} ` +
    `Write @Navigation(() => ${owner.name}) on ${target.name}.${name}.`;
  return diagnostic('invalid-inverse', owner.name, toOwned.name, message);
}

export function inlineTypeHasKey(type: TypeDraft): Diagnostic {
  const navigation = type.ownedThrough!;
  const table = `${navigation.declaringType.name}_${upperFirst(navigation.name)}`;
  const message =
    `${type.name} declares a key, but as ${memberText(navigation)} it is stored in its owner's row. Remove the key, ` +
    `or give it a table: ${builderText(type, `toTable('${table}')`)}.`;
  return diagnostic('invalid-ownership', type.name, undefined, message);
}
