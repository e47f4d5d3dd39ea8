// An attached object may leave members out. When a query returns its row, those members get the row's values.
import { isKindOf, isWithin, type ColumnSlot, type RowLayout, type RowObject } from '../../model';
import { isMissing } from '../../util/type-guards';
import type { DbValue } from '../../values/db-value';
import { TrackingError } from '../errors/errors';
import { ObjectBuilder } from '../objects/create-objects';
import { rememberValues, setFromDatabase, setNavigation } from '../objects/write-members';
import type { Entry, ForeignKeyState } from '../state/entry';
import { keyInRow, type SnapshotValue } from '../state/snapshot-value';
import { connectEmbeddedObjects } from './embedded-objects';
import type { NavigationFixer } from './navigation-fixer';

/** Nothing that the user has given or edited is changed. */
export function fillAttached(
  fixer: NavigationFixer,
  entry: Entry,
  layout: RowLayout,
  values: readonly DbValue[],
): void {
  const isFillable =
    entry.original!.includes(undefined) && !entry.removedBy && !Object.isFrozen(entry.entity);
  if (!isFillable || !isKindOf(layout.type, entry.type)) return;
  const row = entry.layout.slots.map(({ property }) => values[layout.slotOf(property).index]!);
  const snapshot = [...entry.original!];
  const leftOut = entry.foreignKeys.filter(isLeftOut);
  const decidedSlots = entry.foreignKeys.flatMap((each) => (leftOut.includes(each) ? [] : each.end.slots));
  try {
    for (const slot of entry.layout.slots) {
      if (!isUnknown(entry, slot) || decidedSlots.includes(slot) || !isAsAttached(entry, slot.rowObject)) {
        continue;
      }
      if (fillMember(entry, slot, row[slot.index]!)) snapshot[slot.index] = row[slot.index];
    }
    for (const rowObject of entry.layout.embeddedObjects) fillObject(fixer, entry, rowObject, row, snapshot);
  } finally {
    fixer.identityMap.markStored(entry, snapshot);
  }
  for (const foreignKey of leftOut) {
    if (foreignKey.end.slots.some(({ index }) => snapshot[index] === undefined)) continue;
    foreignKey.storedKey = keyInRow(foreignKey.end.slots, snapshot);
    foreignKey.isUnknown = false;
    fixer.connectByKey(foreignKey, foreignKey.storedKey);
  }
  fixer.connectWaitingDependents(entry);
}

function isLeftOut(foreignKey: ForeignKeyState): boolean {
  const { dependent, end, dependentSet, isSevered, storedKey } = foreignKey;
  const reference = foreignKey.readReference();
  const isUntouched = foreignKey.isUnknown ? reference === undefined : isMissing(reference);
  const isUnedited = end.slots.every(
    (slot) => dependent.currentValueAt(slot) === dependent.original![slot.index],
  );
  return !dependentSet && !isSevered && storedKey === undefined && isUntouched && isUnedited;
}

function isUnknown(entry: Entry, slot: ColumnSlot): boolean {
  const hasNoValue = entry.original![slot.index] === undefined && entry.currentValueAt(slot) === undefined;
  return hasNoValue && !entry.forcedSlots?.has(slot);
}

/** Whether the object exists, and has not been replaced since the last fix-up. */
function isAsAttached(entry: Entry, rowObject: RowObject): boolean {
  const object = entry.objectAt(rowObject);
  return !rowObject.owner || (object !== undefined && object === entry.embeddedValues?.[rowObject.index]);
}

function fillMember(entry: Entry, slot: ColumnSlot, value: DbValue): boolean {
  const others = slot.accessor ? entry.layout.slots.filter((other) => other !== slot) : [];
  const undoSideEffects = rememberValues(entry, others);
  const isSet = tryToSet(() => setFromDatabase(entry, slot, value));
  undoSideEffects();
  return isSet;
}

/** Creates an embedded object that was left out. One with relationships stays out: its navigations would look edited. */
function fillObject(
  { identityMap }: NavigationFixer,
  entry: Entry,
  rowObject: RowObject,
  row: readonly DbValue[],
  snapshot: SnapshotValue[],
): void {
  const { layout } = entry;
  const { rowObject: owner, navigation } = rowObject.owner!;
  const isInside = (part: { rowObject: RowObject }): boolean => isWithin(part.rowObject, rowObject);
  const slots = layout.slots.filter(isInside);
  const wasLeftOut =
    entry.embeddedValueAt(rowObject) === undefined && slots.every((slot) => isUnknown(entry, slot));
  const hasRelationships = layout.dependentEnds.some(isInside) || layout.principalEnds.some(isInside);
  const hasOtherEdits = layout.embeddedObjects.some(
    (each) => entry.embeddedValueAt(each) !== entry.embeddedValues?.[each.index],
  );
  if (!wasLeftOut || hasRelationships || hasOtherEdits || !isAsAttached(entry, owner)) return;
  const builder = new ObjectBuilder(layout, row);
  if (
    !tryToSet(() => entry.editObject(owner, setNavigation, navigation, builder.createIfPresent(rowObject)))
  ) {
    return;
  }
  for (const slot of slots) {
    if (slot.property.isShadow) entry.write(slot, builder.members[slot.index]);
    entry.rememberMember(slot, (snapshot[slot.index] = row[slot.index]));
  }
  connectEmbeddedObjects(identityMap, entry);
}

/** A member that cannot be set stays unknown, which is no reason to fail the query. */
function tryToSet(set: () => void): boolean {
  try {
    set();
    return true;
  } catch (error) {
    if (error instanceof TrackingError) return false;
    throw error;
  }
}
