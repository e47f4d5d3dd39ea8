import { isToPrincipal, type AnyNavigation, type Navigation, type Property } from '../../model';
import { readMember } from '../../util/members';
import { sameDbValue, type DbValue } from '../../values/db-value';
import { ConcurrencyError } from '../errors';
import { actualTypeOf } from './choose-class';
import { assignsKeys, dataObjectOf, keyOfEntity, keyValuesIn, type DataObject } from './data-keys';
import { acceptedPartOf, isFollowed, itemsAt, placeOf, type Place } from './data-place';
import { itemsOf, keyText, refusal, takenByHiddenRow } from './data-values';
import { EqualObjects } from './equal-objects';
import { identifyingKeysOf } from './identifying-keys';
import { emptyPlanOf, kept, type NavigationPlan, type ObjectPlan, type Parent } from './merge-plan';
import { LinkPlanner } from './plan-links';
import { planProperty } from './plan-property';
import type { Planning } from './planning';

/** Compares the data with the loaded objects, and decides every edit. It changes nothing, so it is free to refuse. */
export class MergePlanner {
  readonly #links: LinkPlanner;
  readonly #equalObjects: EqualObjects;

  constructor(private readonly planning: Planning) {
    this.#links = new LinkPlanner(planning);
    this.#equalObjects = new EqualObjects(planning);
  }

  /** `existing` is the object that the data describes, or `undefined` if it describes a new one. */
  planObject(given: DataObject, existing: object | undefined, parent?: Parent): ObjectPlan {
    const { place } = given;
    this.planning.countObject();
    const entry = existing && this.planning.unitOfWork.findEntry(existing);
    if (entry?.removedBy) {
      throw refusal(place.path, 'has been removed in this session. Pass it to add() first, to undo that');
    }
    const type = actualTypeOf(given.type, entry, given.data, place.path);
    const plan: ObjectPlan = { ...emptyPlanOf(type, parent?.relationship), existing, entry };
    const data = acceptedPartOf(type, given.data, place);

    for (const property of type.properties) planProperty(plan, property, data, place.path, parent);
    if (hasOtherToken(plan)) this.planning.withOtherTokens.add(entry!);
    for (const navigation of [...type.navigations, ...type.skipNavigations]) {
      const value = readMember(data, navigation.name);
      if (value === undefined || !isFollowed(place, type, navigation, parent?.relationship)) continue;
      const planned = this.#planNavigation(plan, navigation, value, placeOf(place, type, navigation));
      if (planned) plan.navigations.push(planned);
    }
    this.planning.identifyingKeys.push(...identifyingKeysOf(plan, parent, place.path));
    return plan;
  }

  /** Returns `undefined` if the navigation stays as it is. */
  #planNavigation(
    plan: ObjectPlan,
    navigation: AnyNavigation,
    value: unknown,
    place: Place,
  ): NavigationPlan | undefined {
    if (navigation.kind === 'skip-navigation') return this.#links.planTargets(plan, navigation, value, place);
    if (isToPrincipal(navigation)) return this.#links.planPrincipal(plan, navigation, value, place);
    const { target, relationship, isCollection } = navigation;
    if (target.sharesOwnerTable) refuseUnknownOwnedObject(plan, navigation, place);
    const hidden = this.planning.hidden.hiddenItemsOf(navigation, plan.existing).map(kept);
    if (!isCollection && value === null) return { navigation, items: hidden };
    if (!isCollection && hidden.length > 0) throw takenByHiddenRow(place.path, target);

    const parent = { plan, relationship };
    const current = this.planning.hidden.visibleItemsOf(navigation, plan.existing);
    if (target.sharesOwnerTable) {
      return { navigation, items: [this.planObject(dataObjectOf(target, value, place), current[0], parent)] };
    }
    const given: Iterable<[unknown, Place]> = isCollection ? itemsAt(place, value) : [[value, place]];
    const items = this.#planDependents(navigation, current, given, parent);
    if (!target.isOwned) {
      return {
        navigation,
        items: [...this.#equalObjects.keepEqualEntities(items, current, place.allow), ...hidden],
      };
    }
    if (plan.existing && items.every(({ existing }) => !existing)) {
      // If no keyless owned object has changed, the stored rows are kept.
      if (this.#equalObjects.describesExactly(items, current, place.allow)) return undefined;
      this.#equalObjects.keepUnlistedMembers(items, current, place.allow);
    }
    return { navigation, items };
  }

  #planDependents(
    navigation: Navigation,
    current: readonly object[],
    given: Iterable<[unknown, Place]>,
    parent: Parent,
  ): ObjectPlan[] {
    const { unitOfWork, rules, hidden } = this.planning;
    const { target, relationship } = navigation;
    // The parent supplies the parts of the key that are its foreign key, so the other parts tell its dependents apart.
    const ownKey = target.primaryKey.filter((property) => !relationship.foreignKey.includes(property));
    const keyOf = (entity: object): unknown => keyOfEntity(unitOfWork, entity, ownKey);
    const byKey = new Map(current.map((entity) => [keyOf(entity), entity]));
    const hiddenKeys = new Set(hidden.hiddenItemsOf(navigation, parent.plan.existing).map(keyOf));
    const editsWithoutKey = rules.editsOneToOne && !navigation.isCollection;
    const seen = new Set<unknown>();

    return Array.from(given, ([item, place]) => {
      const object = dataObjectOf(target, item, place);
      if (editsWithoutKey && hasNullKey(object, ownKey)) return this.planObject(object, undefined, parent);
      const values = keyValuesIn(unitOfWork, object, ownKey);
      const key = keyText(ownKey, values);
      if (key === undefined) {
        return {
          ...this.planObject(object, editsWithoutKey ? current[0] : undefined, parent),
          lacksKey: true,
        };
      }
      if (seen.has(key)) throw refusal(place.path, 'has the same key as an earlier item');
      seen.add(key);

      const existing = byKey.get(key);
      if (!existing) {
        if (!assignsKeys(ownKey)) throw this.#unknownKey(object, parent);
        if (hiddenKeys.has(key)) throw takenByHiddenRow(place.path, target);
        if (ownKey.length === target.primaryKey.length) {
          this.planning.newKeys.push({
            kind: 'key',
            type: target,
            key: values as DbValue[],
            path: place.path,
          });
        }
      }
      return this.planObject(object, existing, parent);
    });
  }

  /** If the data is stale, someone else has probably deleted the dependent, and the caller should learn of the conflict. */
  #unknownKey({ type, place }: DataObject, parent: Parent): Error {
    const stale = [...this.planning.withOtherTokens];
    const problem = `has a key that no ${type.name} of this ${parent.plan.type.name} has`;
    if (stale.length === 0) {
      return refusal(place.path, `${problem}. Leave the key out to add a new ${type.name}`);
    }
    return new ConcurrencyError(
      `merge() changed nothing, because someone else has changed the ${stale[0]!.type.name} since the data was read, and ${place.path} ${problem}. Read the data again, and repeat the edit.`,
      stale.map(({ entity }) => entity),
    );
  }
}

/** A dependent that shares its parent's key has no key of its own, so there the shared key counts. */
function hasNullKey({ type, data }: DataObject, ownKey: readonly Property[]): boolean {
  return (ownKey.length > 0 ? ownKey : type.primaryKey).some(({ name }) => readMember(data, name) === null);
}

function hasOtherToken({ entry, values }: ObjectPlan): boolean {
  if (!entry?.original) return false;
  return entry.layout.tokenSlots.some(({ index, property }) => {
    const given = values.get(property);
    return given !== undefined && !sameDbValue(entry.original![index], given.dbValue);
  });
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
