// An embedded object is an owned object that is stored in its owner's row.
import { writeMember } from '../../common/members';
import type { RowObject } from '../../model/row-layout';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import type { NavigationFixer } from './navigation-fixer';

/** An embedded object that replaces another must not inherit the old object's shadow values or relationships. */
export function resetReplacedObjects(fixer: NavigationFixer, entry: Entry): void {
  for (const rowObject of entry.layout.embeddedObjects) {
    const former = entry.embeddedObjects?.[rowObject.index];
    if (former && former !== entry.objectAt(rowObject)) reset(fixer, entry, rowObject);
  }
}

function reset(fixer: NavigationFixer, entry: Entry, rowObject: RowObject): void {
  for (const slot of entry.layout.shadowSlots) {
    if (slot.rowObject === rowObject) entry.write(slot, undefined);
  }
  for (const foreignKey of entry.foreignKeys) {
    if (foreignKey.end.rowObject !== rowObject) continue;
    fixer.moveTo(foreignKey, undefined);
    foreignKey.key = undefined;
  }
}

/** Remembers the row's embedded objects. If one has members for its owner or its owner's key, this sets them. */
export function connectEmbeddedObjects(identityMap: IdentityMap, entry: Entry): void {
  for (const rowObject of entry.layout.embeddedObjects) {
    const object = entry.objectAt(rowObject);
    (entry.embeddedObjects ??= [])[rowObject.index] = object;
    if (!object) continue;
    identityMap.ownersOfEmbedded.set(object, entry);
    const { dependentToPrincipal, foreignKey } = rowObject.type.ownership!;
    dependentToPrincipal?.setValue(object, entry.objectAt(rowObject.owner!.rowObject));
    for (const property of foreignKey) {
      if (!property.isShadow) writeMember(object, property.name, entry.read(entry.layout.slotOf(property)));
    }
  }
}
