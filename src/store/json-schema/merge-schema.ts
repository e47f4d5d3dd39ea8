import {
  isProperty,
  withDerivedTypes,
  type AnyNavigation,
  type EntityType,
  type Property,
  type Relationship,
} from '../../model';
import { append } from '../../util/collections';
import { namesOf } from '../../util/text';
import { isAccepted, isFollowed, isIncluded, placeOf, type Place } from '../merge/data-place';
import { isSettable } from '../merge/plan-property';
import { anyOf, objectSchema, orNull, type JsonSchema } from './json-schema';
import { sureRulesOf, withRules } from './rule-keywords';
import { describedValue, valueSchema } from './value-schema';

/**
 * The schema of one object in the data of `merge`. The data need not say which class a stored row has, so a hierarchy is
 * one object with the members of all its classes. `parent` is the relationship through which the object was reached.
 */
export function mergeSchema(declared: EntityType, place: Place, parent?: Relationship): JsonSchema {
  const classes = withDerivedTypes(declared).filter(({ isAbstract }) => !isAbstract);
  const alternatives = new Map<string, JsonSchema[]>();
  for (const type of classes) {
    for (const member of type.members.filter(({ name }) => isAccepted(declared, place, name))) {
      const schema = isProperty(member)
        ? propertySchema(type, member, parent)
        : navigationSchema(type, member, place, parent);
      if (schema) append(alternatives, member.name, schema);
    }
  }
  const members = new Map([...alternatives].map(([name, schemas]) => [name, anyOf(schemas)]));
  const { discriminator } = declared;
  if (discriminator && members.has(discriminator.name)) {
    const values = classes.map(({ discriminatorValue }) => discriminatorValue);
    members.set(discriminator.name, { ...members.get(discriminator.name), enum: values });
  }
  return dataSchema(declared, members, place);
}

/** `merge` ignores the members that it does not copy. With `allow`, it ignores only those that are listed. */
function dataSchema(
  type: EntityType,
  members: ReadonlyMap<string, JsonSchema>,
  { allow }: Place,
): JsonSchema {
  if (!allow) return objectSchema(type, members);
  const names = [...namesOf(type.primaryKey), ...allow.keys()];
  const ignored = names.filter((name) => !members.has(name)).map((name): [string, JsonSchema] => [name, {}]);
  return { ...objectSchema(type, [...members, ...ignored]), additionalProperties: false };
}

/** `undefined` for a property that `merge` ignores. */
function propertySchema(
  type: EntityType,
  property: Property,
  parent: Relationship | undefined,
): JsonSchema | undefined {
  if (!isSettable(type, property) && property !== type.discriminator) return undefined;
  // A null key asks for a new row, and the parent supplies its own key.
  const isSupplied = type.primaryKey.includes(property) || (parent?.foreignKey.includes(property) ?? false);
  return describedValue(property, valueSchema(type, property, 'merge'), property.isNullable || isSupplied);
}

/** `undefined` for a navigation that `merge` ignores. */
function navigationSchema(
  type: EntityType,
  navigation: AnyNavigation,
  holder: Place,
  parent: Relationship | undefined,
): JsonSchema | undefined {
  if (!isFollowed(holder, type, navigation, parent)) return undefined;
  const { target, relationship } = navigation;
  const place = placeOf(holder, type, navigation);
  const isLink = navigation.kind === 'skip-navigation' || navigation.isOnDependent;
  const object = isLink ? linkSchema(target, place) : mergeSchema(target, place, relationship);
  const related = target.isOwned ? object : anyOf([object, bareKeySchema(target)]);
  if (navigation.kind === 'skip-navigation' || navigation.isCollection) {
    return withRules({ type: 'array', items: related }, sureRulesOf(type, navigation));
  }
  return navigation.isRequired ? related : orNull(related);
}

/** Nothing but the key is read from a principal, or from the target of a many-to-many. */
function linkSchema(type: EntityType, place: Place): JsonSchema {
  const members = new Map(type.primaryKey.map((part) => [part.name, valueSchema(type, part, 'merge')]));
  const comesFromReference = (part: Property): boolean =>
    type.navigations.some(
      (each) =>
        each.isOnDependent && each.relationship.foreignKey.includes(part) && isIncluded(place, type, each),
    );
  const required = namesOf(type.primaryKey.filter((part) => !comesFromReference(part)));
  return { ...dataSchema(type, members, place), required };
}

function bareKeySchema(type: EntityType): JsonSchema {
  const parts = type.primaryKey.map((part) => describedValue(part, valueSchema(type, part, 'merge'), false));
  if (parts.length === 1) return parts[0]!;
  return { type: 'array', prefixItems: parts, minItems: parts.length, maxItems: parts.length };
}
