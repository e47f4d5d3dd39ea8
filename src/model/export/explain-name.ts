import { didYouMean } from '../../util/nearest-name';
import { namesOf } from '../../util/text';
import { memberText } from '../describe';
import { diagnostic, ModelError } from '../diagnostic';
import { membersOf } from '../members';
import type { EntityType, Model, SkipNavigation } from '../model';
import { propertyLine } from './debug-view';
import { explainDelete } from './explain-delete';

/** Explains a member, such as `Post.blog`. For an entity, such as `Blog`, explains what deleting one does. */
export function explainName(model: Model, name: string): string {
  const whole = model.findEntityType(name);
  const dot = name.lastIndexOf('.');
  if (whole || dot < 0) return explainDelete(whole ?? model.entityType(name));
  return explainMember(model.entityType(name.slice(0, dot)), name.slice(dot + 1));
}

function explainMember(type: EntityType, name: string): string {
  const navigation = type.findNavigation(name);
  if (navigation) return navigation.relationship.explain();
  const skipNavigation = type.findSkipNavigation(name);
  if (skipNavigation) return explainManyToMany(skipNavigation);

  const property = type.findProperty(name);
  if (!property) throw unknownMember(type, name);
  const relationships = type.relationships.filter(({ foreignKey }) => foreignKey.includes(property));
  return [`${type.name}.${propertyLine(property)}`, ...relationships.map((each) => each.explain())].join(
    '\n\n',
  );
}

function explainManyToMany(navigation: SkipNavigation): string {
  const { target, joinEntityType, relationship, targetRelationship } = navigation;
  const heading = `${memberText(navigation)} is a many-to-many with ${target.name}, through the join entity ${joinEntityType.name}.`;
  return [heading, relationship.explain(), targetRelationship.explain()].join('\n\n');
}

function unknownMember(type: EntityType, name: string): ModelError {
  const members = namesOf(membersOf(type));
  const message = `${type.name} has no mapped member called '${name}'.${didYouMean(name, members)}`;
  return new ModelError([diagnostic('unknown-member', type.name, name, message)]);
}
