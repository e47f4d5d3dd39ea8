import type { ColumnSlot, RowObject } from '../model';
import { notTracked } from './errors/tracking-errors';
import type { Entry } from './state/entry';
import type { IdentityMap } from './state/identity-map';

/** What the next save would do with an entity. It does not take cascades and orphans into account; `preview()` does. */
export type EntityState = 'added' | 'unchanged' | 'modified' | 'deleted' | 'detached';

/**
 * A live view of one object in a unit of work.
 *
 * @example
 * ```ts
 * session.entry(post).set('blogId', 2);
 * session.entry(post).state; // 'modified'
 * ```
 */
export interface EntityEntry {
  /** Depends only on the object's own members. An edit of another object's collection shows after `detectChanges()`. */
  readonly state: EntityState;
  /** Reads a property, which may be a shadow property. */
  get(property: string): unknown;
  /** Sets a property, which may be a shadow property. The next save writes it, even if the value seems unchanged. */
  set(property: string, value: unknown): void;
}

export function createEntityEntry(identityMap: IdentityMap, entity: object): EntityEntry {
  const slotOf = (name: string): [Entry, ColumnSlot] => {
    const found = findRowOf(identityMap, entity);
    if (!found) throw notTracked(entity);
    return [found.entry, found.entry.layout.slotOf(found.rowObject.type.property(name))];
  };
  return {
    get state(): EntityState {
      const found = findRowOf(identityMap, entity);
      return found ? stateOf(found.entry) : 'detached';
    },
    get(name: string): unknown {
      const [entry, slot] = slotOf(name);
      return entry.read(slot);
    },
    set(name: string, value: unknown): void {
      const [entry, slot] = slotOf(name);
      entry.write(slot, value);
      if (!slot.property.isRowVersion && slot.property.computedColumnSql === undefined) {
        entry.forceWrite(slot);
      }
    },
  };
}

/** The entry whose row holds the object. For an embedded object, that is its owner's entry. */
function findRowOf(
  identityMap: IdentityMap,
  object: object,
): { entry: Entry; rowObject: RowObject } | undefined {
  const entry = identityMap.entries.get(object) ?? identityMap.ownersOfEmbedded?.get(object);
  if (!entry?.isTracked) return undefined;
  const rowObject = entry.layout.objects.find((candidate) => entry.objectAt(candidate) === object);
  return rowObject && { entry, rowObject };
}

function stateOf(entry: Entry): EntityState {
  if (entry.removedBy) return entry.isNew ? 'detached' : 'deleted';
  if (entry.isNew) return 'added';
  const hasChangedPrincipal = entry.foreignKeys.some(
    ({ isSevered, principal, hasChangedReference }) => isSevered || principal?.isNew || hasChangedReference,
  );
  return hasChangedPrincipal || entry.hasChangedValues() ? 'modified' : 'unchanged';
}
