// An embedded object is an owned object that is stored in its owner's row.
import { isWithin, type RowObject } from '../../model';
import { readMember, writeMember } from '../../util/members';
import { isCollection, isObject } from '../../util/type-guards';
import { wrongItem } from '../errors/tracking-errors';
import { setNavigation } from '../objects/write-members';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { isBuiltIn } from './entity-type-of';
import type { NavigationFixer } from './navigation-fixer';

/** Handles the embedded objects that the user has replaced, set or cleared since the last fix-up. */
export function detectReplacedObjects(fixer: NavigationFixer, entry: Entry): void {
  if (!entry.embeddedValues) return;
  for (const rowObject of entry.layout.embeddedObjects) {
    const former = entry.embeddedValues[rowObject.index];
    const current = entry.embeddedValueAt(rowObject);
    if (former === current || (current === undefined && !isObject(former))) continue;
    if (current === undefined && ownsStoredRows(entry, rowObject)) {
      // Clearing the object would delete the rows that it owns, and `undefined` never deletes a row.
      const { rowObject: owner, navigation } = rowObject.owner!;
      entry.editObject(owner, setNavigation, navigation, former);
      continue;
    }
    // A getter that returns a new copy on each call only looks like a replacement.
    if (isObject(former) && current !== entry.embeddedValueAt(rowObject)) continue;
    if (entry.isAttached) writeInFull(entry, rowObject);
    if (isObject(former)) forgetFormerObject(fixer, entry, rowObject);
  }
}

/** Remembers the row's embedded objects, and connects them to their owner. */
export function connectEmbeddedObjects(identityMap: IdentityMap, entry: Entry): void {
  for (const rowObject of entry.layout.embeddedObjects) {
    const value = entry.embeddedValueAt(rowObject);
    // Validation reports an array, as it reports any value that is not an object.
    const isNewObject =
      isObject(value) && value !== entry.embeddedValues?.[rowObject.index] && !isCollection(value);
    if (isNewObject && isBuiltIn(rowObject.type, value)) throw wrongItem(rowObject.owner!.navigation, value);
    (entry.embeddedValues ??= [])[rowObject.index] = value;
    if (isObject(value)) (identityMap.ownersOfEmbedded ??= new WeakMap()).set(value, entry);
  }
  copyOwnerToEmbeddedObjects(entry);
}

/** If an embedded object has members for its owner or its owner's key, this sets them. */
export function copyOwnerToEmbeddedObjects(entry: Entry): void {
  for (const rowObject of entry.layout.embeddedObjects) {
    const object = entry.objectAt(rowObject);
    if (!object) continue;
    const { dependentToPrincipal, foreignKey } = rowObject.type.ownership!;
    if (dependentToPrincipal) {
      setNavigation(object, dependentToPrincipal, entry.objectAt(rowObject.owner!.rowObject));
    }
    for (const property of foreignKey) {
      if (property.isShadow) continue;
      const value = entry.read(entry.layout.slotOf(property));
      if (readMember(object, property.name) !== value) writeMember(object, property.name, value);
    }
  }
}

function ownsStoredRows(entry: Entry, rowObject: RowObject): boolean {
  return entry.dependentSets.some(
    (dependentSet) =>
      isWithin(dependentSet.end.rowObject, rowObject) &&
      (dependentSet.unloadedOwnedRows !== undefined || dependentSet.entries().some(({ isNew }) => !isNew)),
  );
}

/** The snapshot of an attached entity may be wrong, so equal values do not show that a column is unchanged. */
function writeInFull(entry: Entry, rowObject: RowObject): void {
  for (const slot of entry.layout.slots) {
    if (slot.rowObject === rowObject) entry.forceWrite(slot);
  }
  for (const { end, unloadedOwnedRows } of entry.dependentSets) {
    if (end.rowObject === rowObject && unloadedOwnedRows) unloadedOwnedRows.isReplaced = true;
  }
  for (const nested of entry.layout.embeddedObjects) {
    if (nested.owner!.rowObject !== rowObject) continue;
    // A nested object that has itself been replaced gets its own turn.
    const former = entry.embeddedValues![nested.index];
    if (!isObject(former) || former === entry.embeddedValueAt(nested)) writeInFull(entry, nested);
  }
}

/** An embedded object that replaces another must not inherit the old object's shadow values or relationships. */
function forgetFormerObject(fixer: NavigationFixer, entry: Entry, rowObject: RowObject): void {
  for (const slot of entry.layout.shadowSlots) {
    if (slot.rowObject === rowObject) entry.write(slot, undefined);
  }
  for (const foreignKey of entry.foreignKeys) {
    if (foreignKey.end.rowObject !== rowObject) continue;
    fixer.moveTo(foreignKey, undefined);
    foreignKey.key = undefined;
  }
  for (const { end, holder, navigation, foreignKeys } of entry.dependentSets) {
    if (end.rowObject !== rowObject || !holder || navigation?.getValue(holder) !== undefined) continue;
    for (const foreignKey of foreignKeys) fixer.sever(foreignKey);
  }
}
