import type { Relationship } from '../../model/model';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import type { ForeignKeyState } from '../state/foreign-key-state';
import { itemsIn } from './navigation-values';
import { sharedOwnedObject } from '../errors/messages';
import type { IdentityMap } from '../state/identity-map';

/**
 * An owned row's key is its owner's, so it cannot move. If its object turns up in another place, the object is
 * set free to be tracked as new, and the row stays behind to be deleted.
 */
export function releaseOwnedObject(
  fixUp: NavigationFixer,
  item: unknown,
  owner: Entry,
  ownership: Relationship,
): void {
  const { graph } = fixUp;
  const entry = graph.entries.get(item as object);
  const link = entry?.type.ownership && entry.linkOf(entry.type.ownership);
  if (!link || isAtHome(graph, link, owner, ownership)) return;
  if (isStillHeld(link)) throw sharedOwnedObject(ownership, link.principal!, owner);

  for (const slot of entry.layout.keySlots) {
    const { generation, isForeignKey } = slot.property;
    if (generation || isForeignKey) entry.write(slot, undefined);
  }
  link.end.relationship.dependentToPrincipal?.setValue(entry.entity, undefined);
  graph.entries.delete(entry.entity);
  entry.entity = {};
  entry.removedBy = 'remove';
  graph.entries.set(entry.entity, entry);
  fixUp.note(entry);
}

function isAtHome(graph: IdentityMap, link: ForeignKeyState, owner: Entry, ownership: Relationship): boolean {
  if (link.end.relationship !== ownership) return false;
  if (link.principal) return link.principal === owner;
  return link.dependent.isNew || graph.storedByKey.get(link.end.principalKey, link.storedKey) === owner;
}

function isStillHeld({ group, dependent }: ForeignKeyState): boolean {
  const items = group?.holder && itemsIn(group.navigation!, group.holder);
  return [...(items ?? [])].includes(dependent.entity);
}
