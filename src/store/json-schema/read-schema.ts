import { isKindOf, withDerivedTypes, type EntityType, type Property } from '../../model';
import { lineageOf, type EntityClass } from '../../util/entity-class';
import type { Count, Include, NavigationUse, Output } from '../query/parse/query';
import { anyOf, objectSchema, orNull, type JsonSchema } from './json-schema';
import { describedValue, valueSchema } from './value-schema';

/**
 * The schema of one object that `read` gives. A hierarchy has an alternative for each class that can have rows.
 * `filtered` lists the classes that have a query filter.
 */
export function readSchema(type: EntityType, output: Output, filtered: readonly EntityClass[]): JsonSchema {
  const classes = withDerivedTypes(type).filter(({ isAbstract }) => !isAbstract);
  return anyOf(classes.map((each) => classSchema(each, output, filtered)));
}

function classSchema(
  type: EntityType,
  { properties, includes, counts }: Output,
  filtered: readonly EntityClass[],
): JsonSchema {
  const isWanted = ({ navigation, onlyFor }: NavigationUse): boolean =>
    isKindOf(type, navigation.declaringType) && (!onlyFor || isKindOf(type, onlyFor));
  const members = new Map<string, JsonSchema>();
  for (const property of properties) {
    if (isKindOf(type, property.declaringType)) members.set(property.name, propertySchema(type, property));
  }
  for (const include of includes.filter(isWanted)) {
    members.set(include.navigation.name, includeSchema(include, filtered));
  }
  if (counts.length > 0) members.set('$count', countsSchema(counts.filter(isWanted)));
  return withExactly(objectSchema(type, members));
}

function propertySchema(type: EntityType, property: Property): JsonSchema {
  const value = valueSchema(type, property, 'read');
  const isDiscriminator = property === type.discriminator;
  return describedValue(
    property,
    isDiscriminator ? { ...value, enum: [type.discriminatorValue] } : value,
    property.isNullable,
  );
}

function includeSchema({ navigation, output }: Include, filtered: readonly EntityClass[]): JsonSchema {
  const { target } = navigation;
  const related = readSchema(target, output, filtered);
  if (navigation.kind === 'skip-navigation' || navigation.isCollection) {
    return { type: 'array', items: related };
  }
  // The database makes sure that a principal exists, but it cannot do so for a dependent in another row.
  const isPresent = navigation.isRequired && (navigation.isOnDependent || target.isOwned);
  return isPresent && (target.isOwned || !mayBeHidden(target, filtered)) ? related : orNull(related);
}

/** A filter on a base class hides any of the type's rows, and one on a subclass hides some. */
function mayBeHidden(type: EntityType, filtered: readonly EntityClass[]): boolean {
  return withDerivedTypes(type).some(
    (each) => each.class && lineageOf(each.class).some((one) => filtered.includes(one)),
  );
}

function countsSchema(counts: readonly Count[]): JsonSchema {
  const members = counts.map(({ navigation }): [string, JsonSchema] => [
    navigation.name,
    { type: 'integer', minimum: 0 },
  ]);
  return withExactly({ type: 'object', properties: Object.fromEntries(members) });
}

/** Makes each listed member required, and forbids the others. */
function withExactly(schema: JsonSchema): JsonSchema {
  return { ...schema, required: Object.keys(schema.properties!), additionalProperties: false };
}
