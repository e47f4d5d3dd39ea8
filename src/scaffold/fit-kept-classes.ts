import { tableText } from '../relational';
import type { ClassNames } from './names/known-names';
import type { ScaffoldContext } from './plan/context';
import { propertyId, type ModelPlan, type NavigationPlan, type TypePlan } from './plan/plan';

/**
 * An edited file is not written, so its class gains no member. This takes the members that it lacks out of the plan,
 * because the other files must not name them.
 */
export function fitKeptClasses(
  context: ScaffoldContext,
  plan: ModelPlan,
  names: readonly ClassNames[],
): ModelPlan {
  const keptIds = new Map(
    names
      .filter(({ isKept }) => isKept)
      .map(({ table, members }) => [table, new Set(members.map(({ id }) => id))]),
  );
  const lacks = (type: TypePlan, id: string): boolean =>
    keptIds.get(tableText(type.table))?.has(id) === false;
  const isMissing = (navigation: NavigationPlan | undefined): boolean =>
    navigation !== undefined && lacks(navigation.owner, navigation.id);
  for (const type of plan.types) {
    const omit = (what: string): void =>
      context.omit(type.table, 'member', what, `${type.file}.ts was edited, and does not have it`);
    const properties = type.properties.filter((property) => lacks(type, propertyId(property)));
    for (const { column } of properties) omit(`the column ${column.name}`);
    for (const { name } of type.navigations.filter(isMissing)) omit(`the navigation ${name}`);
    // model.ts names the computed ones.
    type.properties = type.properties.filter(
      (property) => property.column.computedSql === undefined || !properties.includes(property),
    );
    type.indexes = type.indexes.filter((index) =>
      index.properties.every((property) => type.properties.includes(property)),
    );
  }

  const manyToManys = plan.manyToManys.filter(({ ends }) =>
    ends.every(
      ({ collection, relationship }) => !isMissing(collection) && !isMissing(relationship.reference),
    ),
  );
  const types = plan.types.filter((type) => type.hasClass || manyToManys.some(({ join }) => join === type));
  const relationships = plan.relationships.filter(
    ({ reference, dependent }) => !isMissing(reference) && types.includes(dependent),
  );
  for (const relationship of relationships) {
    if (isMissing(relationship.inverse)) relationship.inverse = undefined;
  }
  const used = new Set([
    ...relationships.flatMap(({ reference, inverse }) => [reference, inverse]),
    ...manyToManys.flatMap(({ ends }) => ends.map(({ collection }) => collection)),
  ]);
  for (const type of types) type.navigations = type.navigations.filter((navigation) => used.has(navigation));
  return { types, relationships, manyToManys };
}
