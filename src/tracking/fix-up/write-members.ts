// Writes to the user's objects. An object may be frozen and a setter may throw, so each write can fail.
import { isMissing } from '../../common/values';
import { fromDbValue, type DbValue } from '../../model/db-value';
import type { NavigationBase } from '../../model/model';
import type { ColumnSlot } from '../../model/row-layout';
import { readOnlyNavigation, readOnlyProperty } from '../errors/tracking-errors';
import type { DependentSet, ForeignKeyState } from '../state/entry';
import type { TrackedRow } from '../state/tracked-row';

export function setProperty(entry: TrackedRow, slot: ColumnSlot, value: unknown): void {
  try {
    entry.write(slot, value);
  } catch (cause) {
    if (!isEquivalent(entry.read(slot), value)) throw readOnlyProperty(entry, slot, cause);
  }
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

/** Sets the dependent's reference to the principal of `dependentSet`, or to null if no principal is loaded. */
export function setReference(
  { dependent, end }: ForeignKeyState,
  dependentSet: DependentSet | undefined,
): void {
  const navigation = end.relationship.dependentToPrincipal;
  if (navigation) {
    dependent.editObject(end.rowObject, setNavigation, navigation, dependentSet?.holder ?? null);
  }
}

/** A failed write does no harm if the member has the value already, or if it would only turn `undefined` into null. */
function isEquivalent(current: unknown, wanted: unknown): boolean {
  return current === wanted || (isMissing(current) && isMissing(wanted));
}
