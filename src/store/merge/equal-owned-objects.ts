// Owned objects with a shadow key cannot be matched with the data by key, so they are compared by their values.
import { sameDbValue } from '../../model/db-value';
import type { Navigation, Property } from '../../model/model';
import { itemsOf, ownDbValue } from './data-values';
import type { KeyLookup, ObjectPlan } from './merge-plan';

/** Whether the new objects of these plans would equal the given ones, in the same order. */
export function describesExactly(
  plans: readonly (ObjectPlan | KeyLookup)[],
  objects: readonly object[],
): boolean {
  return (
    plans.length === objects.length &&
    plans.every((plan, at) => 'values' in plan && describes(plan, objects[at]!))
  );
}

function describes({ type, values, navigations }: ObjectPlan, object: object): boolean {
  const { ownership } = type;
  const properties = type.properties.filter(
    (property) => !ownership!.foreignKey.includes(property) && !(property.isKey && property.generation),
  );
  const hasSameValue = (property: Property): boolean =>
    !property.isShadow &&
    sameDbValue(values.get(property)?.dbValue ?? null, ownDbValue(object, property) ?? null);
  const hasSameItems = (navigation: Navigation): boolean =>
    !navigation.target.isOwned
      ? !navigations.some((each) => each.navigation === navigation)
      : describesExactly(
          navigations.find((each) => each.navigation === navigation)?.items ?? [],
          itemsOf(navigation, object),
        );
  return (
    properties.every(hasSameValue) &&
    type.navigations.filter((each) => each !== ownership!.dependentToPrincipal).every(hasSameItems)
  );
}
