import { isToPrincipal, type AnyNavigation, type EntityType, type Navigation } from '../../model';
import type { UnitOfWork } from '../../tracking';
import { readMember } from '../../util/members';
import type { DbValue } from '../../values/db-value';
import { actualTypeOf } from './choose-class';
import { assignsKeys, keyOfEntity, keyValueIn } from './data-keys';
import { itemOf, placeOf, refuseWhatIsNotAllowed, type Place } from './data-place';
import { expectList, expectObject, itemsOf, keyText, refusal } from './data-values';
import { describesExactly, keepUnlistedMembers } from './equal-owned-objects';
import { identifyingKeysOf, type IdentifyingKey } from './identifying-keys';
import type { KeyLookup, NavigationPlan, ObjectPlan, Parent } from './merge-plan';
import { LinkPlanner } from './plan-links';
import { planProperty } from './plan-property';

/** Compares the data with the loaded objects, and decides every edit. It changes nothing, so it is free to refuse. */
export class MergePlanner {
  readonly links: LinkPlanner;
  /** New dependents with a key that the application assigned. No other row may have that key. */
  readonly newKeys: KeyLookup[] = [];
  readonly identifyingKeys: IdentifyingKey[] = [];

  constructor(private readonly unitOfWork: UnitOfWork) {
    this.links = new LinkPlanner(unitOfWork);
  }

  /** `existing` is the object that the data describes, or `undefined` if it describes a new one. */
  planObject(
    declared: EntityType,
    existing: object | undefined,
    data: object,
    place: Place,
    parent?: Parent,
  ): ObjectPlan {
    const entry = existing && this.unitOfWork.findEntry(existing);
    if (entry?.removedBy) {
      throw refusal(place.path, 'has been removed in this session. Pass it to add() first, to undo that');
    }
    const type = actualTypeOf(declared, entry, data, place.path);
    const plan: ObjectPlan = { kind: 'object', type, existing, entry, values: new Map(), navigations: [] };
    refuseWhatIsNotAllowed(type, data, place);
    for (const property of type.properties) planProperty(plan, property, data, place.path, parent);
    for (const navigation of [...type.navigations, ...type.skipNavigations]) {
      const value = readMember(data, navigation.name);
      const leadsBack = navigation.relationship === parent?.relationship && isToPrincipal(navigation);
      const isFollowed = navigation.target.isOwned
        ? !isToPrincipal(navigation)
        : place.include?.has(navigation.name);
      if (value === undefined || leadsBack || !isFollowed) continue;
      const planned = this.#planNavigation(plan, navigation, value, placeOf(place, navigation));
      if (planned) plan.navigations.push(planned);
    }
    this.identifyingKeys.push(...identifyingKeysOf(plan, parent, place.path));
    return plan;
  }

  #planNavigation(
    plan: ObjectPlan,
    navigation: AnyNavigation,
    value: unknown,
    place: Place,
  ): NavigationPlan | undefined {
    if (navigation.kind === 'skip-navigation') return this.links.planTargets(navigation, value, place);
    if (isToPrincipal(navigation)) return this.links.planPrincipal(plan, navigation, value, place);
    if (navigation.target.sharesOwnerTable) refuseUnknownOwnedObject(plan, navigation, place);
    if (!navigation.isCollection && value === null) return { navigation, items: [] };
    const parent = { plan, relationship: navigation.relationship };
    const current = plan.existing ? itemsOf(navigation, plan.existing) : [];
    if (navigation.target.sharesOwnerTable) {
      const data = expectObject(place.path, value);
      return { navigation, items: [this.planObject(navigation.target, current[0], data, place, parent)] };
    }
    const items = this.#planDependents(navigation, current, value, place, parent);
    if (navigation.target.isOwned && plan.existing && items.every(({ existing }) => !existing)) {
      // If no keyless owned object has changed, the stored rows are kept.
      if (describesExactly(items, current, place.allow)) return undefined;
      if (place.allow) keepUnlistedMembers(items, current, place.allow);
    }
    return { navigation, items };
  }

  #planDependents(
    navigation: Navigation,
    current: readonly object[],
    value: unknown,
    place: Place,
    parent: Parent,
  ): ObjectPlan[] {
    const { target, relationship, isCollection: isList } = navigation;
    // The parent supplies the parts of the key that are its foreign key, so the other parts tell its dependents apart.
    const ownKey = target.primaryKey.filter((property) => !relationship.foreignKey.includes(property));
    const byKey = new Map(current.map((entity) => [keyOfEntity(this.unitOfWork, entity, ownKey), entity]));
    const seen = new Set<unknown>();
    return (isList ? expectList(place.path, value) : [value]).map((item, at) => {
      const here = isList ? itemOf(place, at) : place;
      const data = expectObject(here.path, item);
      const values = ownKey.map((property) => keyValueIn(target, data, property, here));
      const key = keyText(ownKey, values);
      if (key === undefined) return this.planObject(target, undefined, data, here, parent);
      if (seen.has(key)) throw refusal(here.path, 'has the same key as an earlier item');
      seen.add(key);
      const existing = byKey.get(key);
      if (!existing) {
        const problem = `has a key that no ${target.name} of this ${parent.plan.type.name} has. Leave the key out to add a new ${target.name}`;
        if (!assignsKeys(ownKey)) throw refusal(here.path, problem);
        if (ownKey.length === target.primaryKey.length) {
          this.newKeys.push({ kind: 'key', type: target, key: values as DbValue[], path: here.path });
        }
      }
      return this.planObject(target, existing, data, here, parent);
    });
  }
}

/** An attached owner's empty member says nothing about its columns, so there is nothing to merge the data into. */
function refuseUnknownOwnedObject(
  { entry, existing }: ObjectPlan,
  navigation: Navigation,
  { path }: Place,
): void {
  if (!entry?.isAttached || itemsOf(navigation, existing!).length > 0) return;
  throw refusal(
    path,
    `is not known, since its ${entry.type.name} was attached and not loaded. Pass that to reload() first`,
  );
}
