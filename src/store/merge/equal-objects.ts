// Objects with a shadow key cannot be matched with the data by key, so they are compared by their values. The data
// cannot have a shadow property or a member that `allow` does not list. Those are not compared, and keep their values.
import { isToPrincipal, type AnyNavigation, type Member, type Navigation, type Property } from '../../model';
import { groupBy } from '../../util/collections';
import { readMember } from '../../util/members';
import { keyOfDbValues, sameDbValue, type DbValue } from '../../values/db-value';
import type { AllowedPaths } from '../query/parse/allowed-paths';
import { keyOfEntity } from './data-keys';
import { NOTHING_BENEATH } from './data-place';
import { itemsOf, keyText, ownDbValue } from './data-values';
import { emptyPlanOf, kept, type ItemPlan, type ObjectPlan } from './merge-plan';
import { isSettable } from './plan-property';
import type { Planning } from './planning';

type Allow = AllowedPaths | undefined;

/** Compares the plans for new objects with stored objects. */
export class EqualObjects {
  constructor(private readonly planning: Planning) {}

  /** Whether the new objects of these plans would equal the given ones, in the same order. */
  describesExactly(plans: readonly ItemPlan[], objects: readonly object[], allow: Allow): boolean {
    return (
      plans.length === objects.length &&
      plans.every((plan, at) => plan.kind === 'object' && this.#describes(plan, objects[at]!, allow))
    );
  }

  /** Where a new owned object equals a stored one, its plan takes that object's values for what the data cannot say. */
  keepUnlistedMembers(plans: readonly ObjectPlan[], objects: readonly object[], allow: Allow): void {
    this.#pair(plans, objects, allow).forEach((object, plan) => copyUnlisted(plan, object, allow));
  }

  /** Where a new entity equals a stored one that the data does not name, the stored one stays. */
  keepEqualEntities(plans: readonly ObjectPlan[], entities: readonly object[], allow: Allow): ItemPlan[] {
    const named = new Set(plans.map(({ existing }) => existing));
    const pairs = this.#pair(
      plans.filter(({ existing, lacksKey }) => lacksKey && !existing),
      entities.filter((entity) => !named.has(entity)),
      allow,
    );
    return plans.map((plan) => (pairs.has(plan) ? kept(pairs.get(plan)!) : plan));
  }

  /** Finds an equal object for as many plans as it can, and uses each object once. */
  #pair(plans: readonly ObjectPlan[], objects: readonly object[], allow: Allow): Map<ObjectPlan, object> {
    const pairs = new Map<ObjectPlan, object>();
    const [first] = plans;
    // If the class shows its key, an item without one is new, whatever its values are.
    if (!first?.type.primaryKey.some((part) => part.isShadow && !first.heldBy!.foreignKey.includes(part))) {
      return pairs;
    }
    const simple = ownPropertiesOf(first).filter(
      (property) => isListed(allow, property) && !property.isForeignKey && !property.conversion,
    );
    const summaryOf = (valueOf: (property: Property) => DbValue | undefined): unknown =>
      keyOfDbValues(
        simple,
        simple.map((property) => valueOf(property) ?? null),
      );
    const unpaired = groupBy(objects, (object) => summaryOf((property) => ownDbValue(object, property)));
    for (const plan of plans) {
      const candidates = unpaired.get(summaryOf((property) => plan.values.get(property)?.dbValue)) ?? [];
      const position = candidates.findIndex((object) => this.#describes(plan, object, allow));
      if (position >= 0) pairs.set(plan, candidates.splice(position, 1)[0]!);
    }
    return pairs;
  }

  #describes(plan: ObjectPlan, object: object, allow: Allow): boolean {
    const { type } = this.planning.unitOfWork.findEntry(object) ?? plan;
    const isCompared = (property: Property): boolean =>
      plan.values.has(property) || (isListed(allow, property) && !isSetByReference(plan, property));
    return (
      type === plan.type &&
      ownPropertiesOf(plan).every(
        (property) => !isCompared(property) || hasSameValue(plan, object, property),
      ) &&
      ownNavigationsOf(plan).every(
        (each) => !isListed(allow, each) || this.#hasSameItems(plan, object, each, allow?.get(each.name)),
      )
    );
  }

  #hasSameItems(plan: ObjectPlan, object: object, navigation: AnyNavigation, allow: Allow): boolean {
    const { unitOfWork, hidden } = this.planning;
    const items = plannedItemsOf(plan, navigation);
    const current = hidden.visibleItemsOf(navigation, object);
    if (navigation.target.isOwned) return this.describesExactly(items ?? [], current, allow);
    if (!items) return current.length === 0 || !plan.nullReferences.includes(navigation as Navigation);
    const { primaryKey } = navigation.target;
    return (
      items.length === current.length &&
      items.every((item, at) =>
        item.kind === 'key'
          ? keyText(primaryKey, item.key) === keyOfEntity(unitOfWork, current[at]!, primaryKey)
          : this.describesExactly([item], [current[at]!], allow),
      )
    );
  }
}

function isListed(allow: Allow, { name }: Member): boolean {
  return !allow || allow.has(name);
}

/** A conversion may give another result each time, so equal members count too. */
function hasSameValue({ values }: ObjectPlan, object: object, property: Property): boolean {
  const given = values.get(property);
  if (given && given.member === readMember(object, property.name)) return true;
  return sameDbValue(given?.dbValue ?? null, ownDbValue(object, property) ?? null);
}

function isSetByReference({ navigations, nullReferences }: ObjectPlan, property: Property): boolean {
  return [...nullReferences, ...navigations.map(({ navigation }) => navigation)].some(
    (each) => isToPrincipal(each) && each.relationship.foreignKey.includes(property),
  );
}

/** The plan must describe the object, so that their nested owned objects are in the same order. */
function copyUnlisted(plan: ObjectPlan, object: object, allow: Allow): void {
  plan.replaces = object;
  for (const property of ownPropertiesOf(plan)) {
    const isUnsaid =
      !plan.values.has(property) && (!isListed(allow, property) || isSetByReference(plan, property));
    const dbValue = isUnsaid ? ownDbValue(object, property) : undefined;
    if (dbValue !== undefined) {
      plan.values.set(property, { member: readMember(object, property.name), dbValue });
    }
  }
  for (const navigation of ownNavigationsOf(plan).filter(({ target }) => target.isOwned)) {
    const objects = itemsOf(navigation, object);
    let items = plannedItemsOf(plan, navigation) as readonly ObjectPlan[] | undefined;
    if (!items) {
      items = objects.map(() => emptyPlanOf(navigation.target, navigation.relationship));
      plan.navigations.push({ navigation, items });
    }
    const beneath = allow && (allow.get(navigation.name) ?? NOTHING_BENEATH);
    items.forEach((item, at) => copyUnlisted(item, objects[at]!, beneath));
  }
}

function plannedItemsOf(
  { navigations }: ObjectPlan,
  navigation: AnyNavigation,
): readonly ItemPlan[] | undefined {
  return navigations.find((each) => each.navigation === navigation)?.items;
}

/** The properties that the data can have, except those that only say which row of which parent this is. */
function ownPropertiesOf({ type, heldBy }: ObjectPlan): Property[] {
  return type.properties.filter(
    (property) =>
      isSettable(type, property) &&
      !heldBy!.foreignKey.includes(property) &&
      !(property.isKey && property.generation),
  );
}

function ownNavigationsOf({ type, heldBy }: ObjectPlan): AnyNavigation[] {
  return [...type.navigations, ...type.skipNavigations].filter(
    (each) => each !== heldBy!.dependentToPrincipal,
  );
}
