import type { Entry } from './state/entry';
import type { RowObject, ColumnSlot } from '../model/row-layout';
import { notTracked } from './errors/messages';
import type { IdentityMap } from './state/identity-map';

/** What the next save would do with an entity, cascades and orphans aside: `preview()` shows those too. */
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
  /** Goes by the object's own members. An edit of another object's collection shows after `detectChanges()`. */
  readonly state: EntityState;
  /** Reads a property, which may be a shadow property. */
  get(property: string): unknown;
  /** Writes a property, which may be a shadow property. */
  set(property: string, value: unknown): void;
}

export function viewOf(graph: IdentityMap, entity: object): EntityEntry {
  const slotOf = (name: string): [Entry, ColumnSlot] => {
    const place = locate(graph, entity);
    if (!place) throw notTracked(entity);
    return [place.entry, place.entry.layout.slotOf(place.part.type.property(name))];
  };
  return {
    get state(): EntityState {
      const place = locate(graph, entity);
      return place ? stateOf(place.entry) : 'detached';
    },
    get(name: string): unknown {
      const [entry, slot] = slotOf(name);
      return entry.read(slot);
    },
    set(name: string, value: unknown): void {
      const [entry, slot] = slotOf(name);
      entry.write(slot, value);
    },
  };
}

/** An owned object that shares a row has the state of that row. */
function locate(graph: IdentityMap, entity: object): { entry: Entry; part: RowObject } | undefined {
  const entry = graph.entries.get(entity) ?? graph.inlineOwners.get(entity);
  if (!entry || graph.entries.get(entry.entity) !== entry) return undefined;
  const part = entry.layout.parts.find((candidate) => entry.objectAt(candidate) === entity);
  return part && { entry, part };
}

function stateOf(entry: Entry): EntityState {
  if (entry.removedBy) return entry.isNew ? 'detached' : 'deleted';
  if (entry.isNew) return 'added';
  const isRelinked = entry.links.some(
    (link) => link.isSevered || link.principal?.isNew || link.hasChangedReference,
  );
  return isRelinked || entry.hasChangedValues() ? 'modified' : 'unchanged';
}
