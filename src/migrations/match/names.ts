import {
  declaredBy,
  membersOf,
  withDerivedTypes,
  type AnyNavigation,
  type EntityType,
  type Model,
  type Property,
  type Relationship,
} from '../../model';
import type { Link } from './links';

/** What an answer can name. An owned object is named by its path, which stands for its type. */
export type ModelPart = EntityType | Property | AnyNavigation;

export function isType(part: ModelPart): part is EntityType {
  return part.kind === 'entity-type';
}

export function isNavigation(part: ModelPart): part is AnyNavigation {
  return part.kind === 'navigation' || part.kind === 'skip-navigation';
}

/** `Post`, `Post.title`, or a path such as `Order.address.city`. */
export function nameOf(part: ModelPart): string {
  if (!isType(part)) return `${nameOf(part.declaringType)}.${part.name}`;
  return part.ownership ? nameOf(part.ownership.principalToDependent!) : part.name;
}

/** The member that names a link: one of its navigations, or else its foreign key. */
export function memberOfLink({ ends: [first, second], relationship }: Link): Property | AnyNavigation {
  return first.navigation ?? second.navigation ?? relationship!.foreignKey[0]!;
}

export function nameOfLink(link: Link): string {
  return nameOf(memberOfLink(link));
}

export function relationshipsUsing(property: Property): Relationship[] {
  if (!property.isForeignKey) return [];
  return withDerivedTypes(property.declaringType)
    .flatMap((type) => declaredBy(type, 'relationships'))
    .filter(({ foreignKey }) => foreignKey.includes(property));
}

/** A shadow foreign key is not in the user's code, so it goes by the name of its navigation. */
export function titleOf(property: Property): string {
  const [relationship] = property.isShadow ? relationshipsUsing(property) : [];
  const isWholeKey = relationship?.foreignKey.length === 1;
  return nameOf(
    (isWholeKey && (relationship.dependentToPrincipal ?? relationship.principalToDependent)) || property,
  );
}

/** `Post.title`, or `Post.(blogId, title)`. */
export function titleOfAll(properties: readonly Property[]): string {
  const [first, second] = properties;
  return second
    ? `${nameOf(first!.declaringType)}.(${properties.map(({ name }) => name).join(', ')})`
    : titleOf(first!);
}

export function findNavigation(type: EntityType, name: string): AnyNavigation | undefined {
  return type.findNavigation(name) ?? type.findSkipNavigation(name);
}

/** What a name stands for. There are several parts if it starts with a class that is owned in several places. */
export function partsNamed(model: Model, name: string): ModelPart[] {
  return model.entityTypes.flatMap((type) => {
    const className = type.isOwned ? type.name.slice(type.name.lastIndexOf('#') + 1) : type.name;
    const start = [type.name, className].find((each) => name === each || name.startsWith(`${each}.`));
    if (start === undefined) return [];
    return (name === start ? type : followPath(type, name.slice(start.length + 1))) ?? [];
  });
}

function followPath(type: EntityType, path: string): ModelPart | undefined {
  for (const { name, target, relationship } of type.navigations) {
    if (!relationship.isOwnership || relationship.principalToDependent?.name !== name) continue;
    if (relationship.dependent !== target) continue;
    if (path === name) return target;
    if (path.startsWith(`${name}.`)) return followPath(target, path.slice(name.length + 1));
  }
  return type.findProperty(path) ?? findNavigation(type, path);
}

/** Every name in a model, to find the nearest one to a mistyped name. */
export function allNamesIn({ entityTypes }: Model): string[] {
  return entityTypes.flatMap((type) => [type, ...membersOf(type)]).map(nameOf);
}
