import type { Navigation, NavigationBase, SkipNavigation } from '../../model';
import type { UnitOfWork } from '../../tracking';
import { listed, namesOf } from '../../util/text';
import { isMissing, isObject } from '../../util/type-guards';
import { sameDbValue, type DbValue } from '../../values/db-value';
import { keyOfEntity, keyValueIn } from './data-keys';
import { itemOf, refuseWhatIsNotAllowed, type Place } from './data-place';
import {
  cannotBeCleared,
  expectList,
  expectObject,
  itemsOf,
  keyText,
  ownDbValue,
  refusal,
} from './data-values';
import type { KeyLookup, NavigationPlan, ObjectPlan } from './merge-plan';

/** Plans the navigations to principals and many-to-many targets. Nothing but their keys is read from the data. */
export class LinkPlanner {
  /** The entities that the data names by key. */
  readonly lookups: KeyLookup[] = [];

  constructor(private readonly unitOfWork: UnitOfWork) {}

  planTargets(navigation: SkipNavigation, value: unknown, place: Place): NavigationPlan {
    const items = expectList(place.path, value).map((item, at) =>
      this.#link(navigation, item, itemOf(place, at)),
    );
    return { navigation, items };
  }

  /** Returns `undefined` if the reference stays as it is. */
  planPrincipal(
    plan: ObjectPlan,
    navigation: Navigation,
    value: unknown,
    place: Place,
  ): NavigationPlan | undefined {
    const { foreignKey, isRequired } = navigation.relationship;
    const [current] = plan.existing ? itemsOf(navigation, plan.existing) : [];
    const link = value === null ? undefined : this.#link(navigation, value, place);
    // An unchanged reference says nothing, so a changed foreign key beside it decides.
    const isUnchanged =
      link && current
        ? keyText(link.type.primaryKey, link.key) ===
          keyOfEntity(this.unitOfWork, current, link.type.primaryKey)
        : !link && !current;
    if (isUnchanged) {
      if (link) link.found = current;
      return undefined;
    }
    if (!link && isRequired) throw cannotBeCleared(place.path);
    const changed = foreignKey.filter((property) => {
      const given = plan.values.get(property);
      return given && !(plan.existing && sameDbValue(ownDbValue(plan.existing, property), given.dbValue));
    });
    if (link) {
      link.mustEqual = changed.map((property) => [
        navigation.relationship.principalKey[foreignKey.indexOf(property)]!,
        plan.values.get(property)!.dbValue,
      ]);
    } else if (changed.some((property) => plan.values.get(property)!.dbValue !== null)) {
      throw refusal(place.path, `is null, but ${listed(namesOf(changed))} is not. Send only one of them`);
    }
    return { navigation, items: link ? [link] : [] };
  }

  #link({ target: type }: NavigationBase, item: unknown, place: Place): KeyLookup {
    const { primaryKey } = type;
    const isBareKey = primaryKey.length === 1 && !isObject(item) && !isMissing(item);
    const data = isBareKey ? { [primaryKey[0]!.name]: item } : expectObject(place.path, item);
    refuseWhatIsNotAllowed(type, data, place);
    const key = primaryKey.map((property) => keyValueIn(type, data, property, place));
    if (key.includes(undefined)) {
      throw refusal(
        place.path,
        `has no ${listed(namesOf(primaryKey))}. merge() links a ${type.name} by its key, and never creates one`,
      );
    }
    const lookup: KeyLookup = { kind: 'key', type, key: key as DbValue[], path: place.path };
    this.lookups.push(lookup);
    return lookup;
  }
}
