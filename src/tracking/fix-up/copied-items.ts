// A getter may protect its items by returning new copies of them on each call. Each scan would then find new objects.
import type { EntityType } from '../../model';
import { readMember } from '../../util/members';
import { isObject } from '../../util/type-guards';
import { sameDbValue } from '../../values/db-value';
import { copyingGetter } from '../errors/accessor-errors';
import type { DependentSet } from '../state/entry';
import { snapshotValueOf } from '../state/member-snapshot';
import { itemsIn } from './navigation-values';

/**
 * Whether `items` are only a getter's copies of the tracked owned objects, so that nothing has changed.
 *
 * @throws TrackingError if they are copies of stored entities, whose edits and generated keys would be lost.
 */
export function areUnchangedCopies(dependentSet: DependentSet, items: Iterable<unknown>): boolean {
  const { principal, holder, navigation } = dependentSet;
  if (!holder || !principal!.layout.navigationAccessors.has(navigation!)) return false;
  const [shown, shownAgain] = [[...items], new Set(itemsIn(navigation!, holder))];
  if (shown.every((item) => shownAgain.has(item))) return false;
  const entries = dependentSet.entries();
  const { target } = navigation!;
  if (target.isOwned) {
    return haveSameValues(
      target,
      shown,
      entries.map(({ entity }) => entity),
    );
  }
  if (entries.some(({ isNew }) => !isNew)) throw copyingGetter(navigation!);
  return false;
}

function haveSameValues(
  type: EntityType,
  copies: readonly unknown[],
  originals: readonly unknown[],
): boolean {
  return (
    copies.length === originals.length && copies.every((copy, at) => hasSameValues(type, copy, originals[at]))
  );
}

/** The values that relata supplies are left out, because the tracked object may have got them after it was copied. */
function hasSameValues(type: EntityType, copy: unknown, original: unknown): boolean {
  if (!isObject(copy) || !isObject(original)) return false;
  const hasSameProperties = type.properties.every((property) => {
    const [own, other] = [copy, original].map((object) =>
      snapshotValueOf(property, readMember(object, property.name)),
    );
    const isSupplied = property.generation !== undefined || type.ownership!.foreignKey.includes(property);
    return (own === undefined && isSupplied) || sameDbValue(own ?? null, other ?? null);
  });
  const outward = type.navigations.filter(
    (navigation) => navigation !== type.ownership!.dependentToPrincipal,
  );
  return (
    hasSameProperties &&
    outward.every((navigation) => {
      const [own, other] = [copy, original].map((object) => [...(itemsIn(navigation, object) ?? [])]);
      return navigation.target.isOwned
        ? haveSameValues(navigation.target, own!, other!)
        : own![0] === other![0];
    })
  );
}
