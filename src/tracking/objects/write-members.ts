// Writes to the user's objects. An object may be frozen and a setter may throw, so each write can fail.
import type { ColumnSlot, NavigationBase } from '../../model';
import { isMissing } from '../../util/type-guards';
import { fromDbValue, type DbValue } from '../../values/db-value';
import { readOnlyNavigation, readOnlyProperty } from '../errors/tracking-errors';
import type { DependentSet, ForeignKeyState } from '../state/entry';
import type { TrackedRow } from '../state/tracked-row';

export function setProperty(entry: TrackedRow, slot: ColumnSlot, value: unknown): void {
  const restoreReferences =
    slot.accessor && slot.property.isForeignKey ? rememberReferences(entry) : undefined;
  try {
    entry.write(slot, value);
  } catch (cause) {
    if (!isEquivalent(entry.read(slot), value)) throw readOnlyProperty(entry, slot, cause);
  }
  restoreReferences?.();
}

/** A foreign key's setter may clear the reference beside it. That must not look like the user's edit. */
function rememberReferences(entry: TrackedRow): () => void {
  const references = entry.layout.dependentEnds.flatMap(({ rowObject, relationship }) => {
    const [holder, navigation] = [entry.objectAt(rowObject), relationship.dependentToPrincipal];
    return holder && navigation ? [{ holder, navigation, value: navigation.getValue(holder) }] : [];
  });
  return () => {
    for (const { holder, navigation, value } of references) {
      if (!isEquivalent(navigation.getValue(holder), value)) setNavigation(holder, navigation, value);
    }
  };
}

/** Call it before a navigation's setter runs. The function that it returns undoes what the setter did to these slots. */
export function rememberValues(
  entry: TrackedRow,
  slots: readonly ColumnSlot[] = entry.layout.slots,
): () => void {
  const members = slots.map((slot) => entry.read(slot));
  return () =>
    slots.forEach((slot, position) => {
      const [before, after] = [members[position], entry.read(slot)];
      // A getter that returns a new copy on each call only looks changed.
      const isChanged = !Object.is(before, after) && after === entry.read(slot);
      if (isChanged && slot.accessor !== 'getter') setProperty(entry, slot, before);
    });
}

/** Gives a member the value that its column has. */
export function setFromDatabase(entry: TrackedRow, slot: ColumnSlot, value: DbValue): void {
  setProperty(entry, slot, toMemberValue(slot, value));
  entry.rememberMember(slot, value);
}

export function toMemberValue(slot: ColumnSlot, value: DbValue): unknown {
  return slot.isPlain && typeof value !== 'object' ? value : fromDbValue(slot.property, value);
}

export function setNavigation(holder: object, navigation: NavigationBase, value: unknown): void {
  try {
    navigation.setValue(holder, value);
  } catch (cause) {
    if (!isEquivalent(navigation.getValue(holder), value)) {
      throw readOnlyNavigation(navigation, holder, cause);
    }
  }
}

/**
 * Sets the dependent's reference to the principal of `dependentSet`, or to null if no principal is loaded. The setter
 * is not allowed to change `keptSlots`: one that copies the principal's key would otherwise clear the foreign key.
 */
export function setReference(
  { dependent, end }: ForeignKeyState,
  dependentSet: DependentSet | undefined,
  keptSlots = end.slots,
): void {
  const navigation = end.relationship.dependentToPrincipal;
  if (!navigation) return;
  if (end.directName !== undefined) {
    return setNavigation(dependent.entity, navigation, dependentSet?.holder ?? null);
  }
  const hasSetter = dependent.layout.navigationAccessors.has(navigation);
  const restoreValues = hasSetter ? rememberValues(dependent, keptSlots) : undefined;
  dependent.editObject(end.rowObject, setNavigation, navigation, dependentSet?.holder ?? null);
  restoreValues?.();
}

/** A failed write does no harm if the member has the value already, or if it would only turn `undefined` into null. */
function isEquivalent(current: unknown, wanted: unknown): boolean {
  return current === wanted || (isMissing(current) && isMissing(wanted));
}
