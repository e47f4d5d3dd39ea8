import { writeMember } from '../../common/members';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import type { RowObject } from '../../model/row-layout';
import type { IdentityMap } from '../state/identity-map';

/** An owned object that takes another's place inherits neither its shadow values nor its relationships. */
export function forgetReplacedObjects(fixUp: NavigationFixer, entry: Entry): void {
  for (const part of entry.layout.embeddedObjects) {
    const former = entry.inlineObjects?.[part.index];
    if (former && former !== entry.objectAt(part)) resetPart(fixUp, entry, part);
  }
}

function resetPart(fixUp: NavigationFixer, entry: Entry, part: RowObject): void {
  for (const slot of entry.layout.shadowSlots) {
    if (slot.part === part) entry.write(slot, undefined);
  }
  for (const link of entry.links) {
    if (link.end.part !== part) continue;
    fixUp.place(link, undefined);
    link.key = undefined;
  }
}

/** Remembers the row's owned objects, and gives each its owner and its owner's key, if it has members for them. */
export function connectInlineObjects(graph: IdentityMap, entry: Entry): void {
  for (const part of entry.layout.embeddedObjects) {
    const object = entry.objectAt(part);
    (entry.inlineObjects ??= [])[part.index] = object;
    if (!object) continue;
    graph.inlineOwners.set(object, entry);
    const { dependentToPrincipal, foreignKey } = part.type.ownership!;
    dependentToPrincipal?.setValue(object, entry.objectAt(part.owner!.part));
    for (const property of foreignKey) {
      if (!property.isShadow) writeMember(object, property.name, entry.read(entry.layout.slotOf(property)));
    }
  }
}
