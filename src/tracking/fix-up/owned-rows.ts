import { rowLayoutOf, type Relationship } from '../../model';
import { isObject, isSet } from '../../util/type-guards';
import { repeatedOwnedObject, sharedOwnedObject } from '../errors/relationship-errors';
import { setNavigation, setProperty } from '../objects/write-members';
import type { Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import type { NavigationFixer } from './navigation-fixer';
import { itemsIn } from './navigation-values';

/**
 * The key of an owned row contains its owner's key, so the row cannot move. If the user has moved the object to
 * another owner, this separates the two: the old row will be deleted, and the object can be tracked again as new.
 */
export function untrackIfMoved(
  fixer: NavigationFixer,
  item: unknown,
  owner: Entry,
  ownership: Relationship,
): void {
  const { identityMap } = fixer;
  const entry = identityMap.entries.get(item as object);
  const foreignKey = entry?.type.ownership && entry.foreignKeyOf(entry.type.ownership);
  if (!foreignKey || belongsTo(identityMap, foreignKey, owner, ownership)) return;
  if (isStillInOldOwner(foreignKey)) throw sharedOwnedObject(ownership, foreignKey.principal!, owner);

  for (const slot of entry.layout.keySlots) {
    const { generation, isForeignKey } = slot.property;
    if (generation || isForeignKey) setProperty(entry, slot, undefined);
  }
  const backReference = foreignKey.end.relationship.dependentToPrincipal;
  if (backReference) setNavigation(entry.entity, backReference, undefined);
  identityMap.entries.delete(entry);
  entry.entity = {};
  entry.removedBy = 'remove';
  identityMap.entries.add(entry);
  fixer.sever(foreignKey);
  fixer.markDirty(entry);
}

/** One object is one row, so a collection that holds it twice would come back shorter. */
export function refuseRepeatedItems(owner: Entry, ownership: Relationship, items: unknown): void {
  if (!Array.isArray(items) || items.length < 2) return;
  // A setter that keeps both ends in step adds the object again when fix-up gives it its owner.
  const hasSetters = rowLayoutOf(ownership.dependent).navigationAccessors.has(
    ownership.dependentToPrincipal!,
  );
  const objects = items.filter(isObject);
  if (!hasSetters && new Set(objects).size < objects.length) throw repeatedOwnedObject(ownership, owner);
}

function belongsTo(
  identityMap: IdentityMap,
  { dependent, principal, end, storedKey }: ForeignKeyState,
  owner: Entry,
  ownership: Relationship,
): boolean {
  if (end.relationship !== ownership) return false;
  if (principal) return principal === owner;
  return dependent.isNew || identityMap.storedByKey.get(end.principalKey, storedKey) === owner;
}

function isStillInOldOwner({ dependentSet, dependent }: ForeignKeyState): boolean {
  const items = dependentSet?.holder && itemsIn(dependentSet.navigation!, dependentSet.holder);
  if (Array.isArray(items)) return items.includes(dependent.entity);
  return isSet(items) && items.has(dependent.entity);
}
