// Owned objects with a shadow key cannot be matched with the data by key, so they are compared by their values.
// The data cannot have a member that `allow` does not list, so such a member is not compared, and keeps its value.
import type { EntityType, Navigation, Property } from '../../model';
import { groupBy } from '../../util/collections';
import { readMember } from '../../util/members';
import { keyOfDbValues, sameDbValue, type DbValue } from '../../values/db-value';
import { NOTHING_BENEATH } from './data-place';
import { itemsOf, ownDbValue } from './data-values';
import type { KeyLookup, ObjectPlan, PathTree } from './merge-plan';
import { isSettable } from './plan-property';

type Items = readonly (ObjectPlan | KeyLookup)[];

/** Whether the new objects of these plans would equal the given ones, in the same order. */
export function describesExactly(
  plans: Items,
  objects: readonly object[],
  allow: PathTree | undefined,
): boolean {
  return (
    plans.length === objects.length &&
    plans.every((plan, at) => plan.kind === 'object' && describes(plan, objects[at]!, allow))
  );
}

/** Where an item equals a stored object, its plan takes that object's values for the members that are not allowed. */
export function keepUnlistedMembers(
  plans: readonly ObjectPlan[],
  objects: readonly object[],
  allow: PathTree,
): void {
  const type = plans[0]?.type;
  // If the class shows its key, an item without one is new, whatever its values are.
  if (!type?.primaryKey.some((property) => property.isShadow && property.generation)) return;
  const listed = ownPropertiesOf(type).filter(({ name }) => allow.has(name));
  const summaryOf = (valueOf: (property: Property) => DbValue | undefined): unknown =>
    keyOfDbValues(
      listed,
      listed.map((property) => valueOf(property) ?? null),
    );
  const unmatched = groupBy(objects, (object) => summaryOf((property) => ownDbValue(object, property)));
  for (const plan of plans) {
    const candidates = unmatched.get(summaryOf((property) => plan.values.get(property)?.dbValue)) ?? [];
    const position = candidates.findIndex((object) => describes(plan, object, allow));
    if (position >= 0) copyUnlisted(plan, candidates.splice(position, 1)[0]!, allow);
  }
}

function describes(plan: ObjectPlan, object: object, allow: PathTree | undefined): boolean {
  const isListed = ({ name }: Property | Navigation): boolean => !allow || allow.has(name);
  const hasSameValue = (property: Property): boolean =>
    !property.isShadow &&
    sameDbValue(plan.values.get(property)?.dbValue ?? null, ownDbValue(object, property) ?? null);
  const hasSameItems = (navigation: Navigation): boolean => {
    const items = plannedItemsOf(plan, navigation);
    if (!navigation.target.isOwned) return !items;
    return describesExactly(items ?? [], itemsOf(navigation, object), allow?.get(navigation.name));
  };
  return (
    ownPropertiesOf(plan.type)
      .filter((property) => isListed(property) || plan.values.has(property))
      .every(hasSameValue) && ownNavigationsOf(plan.type).filter(isListed).every(hasSameItems)
  );
}

/** The plan must describe the object, so that their nested owned objects are in the same order. */
function copyUnlisted(plan: ObjectPlan, object: object, allow: PathTree): void {
  for (const property of ownPropertiesOf(plan.type)) {
    if (allow.has(property.name) || !isSettable(plan.type, property)) continue;
    const dbValue = ownDbValue(object, property);
    if (dbValue !== undefined) {
      plan.values.set(property, { member: readMember(object, property.name), dbValue });
    }
  }
  for (const navigation of ownNavigationsOf(plan.type).filter(({ target }) => target.isOwned)) {
    const objects = itemsOf(navigation, object);
    let items = plannedItemsOf(plan, navigation) as readonly ObjectPlan[] | undefined;
    if (!items) {
      items = objects.map(() => emptyPlanOf(navigation.target));
      plan.navigations.push({ navigation, items });
    }
    const beneath = allow.get(navigation.name) ?? NOTHING_BENEATH;
    items.forEach((item, at) => copyUnlisted(item, objects[at]!, beneath));
  }
}

function emptyPlanOf(type: EntityType): ObjectPlan {
  return { kind: 'object', type, existing: undefined, entry: undefined, values: new Map(), navigations: [] };
}

function plannedItemsOf({ navigations }: ObjectPlan, navigation: Navigation): Items | undefined {
  return navigations.find((each) => each.navigation === navigation)?.items;
}

/** Leaves out the properties that only say which row of which owner this is. */
function ownPropertiesOf({ properties, ownership }: EntityType): Property[] {
  return properties.filter(
    (property) => !ownership!.foreignKey.includes(property) && !(property.isKey && property.generation),
  );
}

function ownNavigationsOf({ navigations, ownership }: EntityType): Navigation[] {
  return navigations.filter((each) => each !== ownership!.dependentToPrincipal);
}
