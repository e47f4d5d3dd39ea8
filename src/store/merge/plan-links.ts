import type { Navigation, NavigationBase, SkipNavigation } from '../../model';
import { listed, namesOf } from '../../util/text';
import { sameDbValue, type DbValue } from '../../values/db-value';
import { dataObjectOf, keyOfEntity, keyValuesIn } from './data-keys';
import { acceptedPartOf, itemsAt, type Place } from './data-place';
import { cannotBeCleared, keyText, ownDbValue, refusal, takenByHiddenRow } from './data-values';
import { kept, type ItemPlan, type KeyLookup, type NavigationPlan, type ObjectPlan } from './merge-plan';
import type { Planning } from './planning';

/** Plans the navigations to principals and many-to-many targets. Nothing but their keys is read from the data. */
export class LinkPlanner {
  constructor(private readonly planning: Planning) {}

  planTargets(
    { existing }: ObjectPlan,
    navigation: SkipNavigation,
    value: unknown,
    place: Place,
  ): NavigationPlan {
    const { unitOfWork, hidden } = this.planning;
    const links = Array.from(itemsAt(place, value), ([item, here]) => this.#link(navigation, item, here));
    const items: ItemPlan[] = [...links, ...hidden.hiddenItemsOf(navigation, existing).map(kept)];
    const removedJoins: object[] = [];
    const { primaryKey } = navigation.target;
    const listed = new Map(links.map((link) => [keyText(primaryKey, link.key), link]));
    for (const target of hidden.visibleItemsOf(navigation, existing)) {
      const joins = hidden.joinsOf(navigation, existing!, target);
      const visibleJoins = joins.filter((join) => !hidden.has(join));
      if (visibleJoins.length === joins.length) continue;
      const link = listed.get(keyOfEntity(unitOfWork, target, primaryKey));
      if (link && visibleJoins.length === 0) throw takenByHiddenRow(link.path, navigation.joinEntityType);
      items.push(kept(target));
      if (!link) removedJoins.push(...visibleJoins);
    }
    return { navigation, items, removedJoins };
  }

  /** Returns `undefined` if the reference stays as it is. */
  planPrincipal(
    plan: ObjectPlan,
    navigation: Navigation,
    value: unknown,
    place: Place,
  ): NavigationPlan | undefined {
    const { foreignKey, isRequired } = navigation.relationship;
    const [current] = this.planning.hidden.visibleItemsOf(navigation, plan.existing);
    const link = value === null ? undefined : this.#link(navigation, value, place);
    if (!link) plan.nullReferences.push(navigation);
    // An unchanged reference says nothing, so a changed foreign key beside it decides.
    const isUnchanged =
      link && current
        ? keyText(link.type.primaryKey, link.key) ===
          keyOfEntity(this.planning.unitOfWork, current, link.type.primaryKey)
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
    this.planning.countObject();
    const object = dataObjectOf(type, item, place);
    const key = keyValuesIn(
      this.planning.unitOfWork,
      { ...object, data: acceptedPartOf(type, object.data, place) },
      primaryKey,
    );
    if (key.includes(undefined)) {
      throw refusal(
        place.path,
        `has no ${listed(namesOf(primaryKey))}. merge() links a ${type.name} by its key, and never creates one`,
      );
    }
    const lookup: KeyLookup = { kind: 'key', type, key: key as DbValue[], path: place.path };
    this.planning.links.push(lookup);
    return lookup;
  }
}
