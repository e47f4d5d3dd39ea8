import { fromDbValue, type DbValue } from '../../model/db-value';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import { connectInlineObjects } from './embedded-objects';
import { instantiate } from './instantiate';
import type { RowLayout, RowObject } from '../../model/row-layout';
import { keyInRow } from '../state/snapshot-value';

/** The entry for a stored row. If the row is tracked already, its object stays as the user has it. */
export function materialize(fixUp: NavigationFixer, layout: RowLayout, row: readonly DbValue[]): Entry {
  const { graph } = fixUp;
  const known = graph.storedByKey.get(layout.primaryKey.source, keyInRow(layout.primaryKey.slots, row));
  if (known) return known;

  // Conversions and constructors may throw, and a half-made object must not stay tracked.
  const entry = graph.addEntry(layout.type, instantiate(layout.type));
  try {
    for (const part of layout.embeddedObjects) createInlineObject(entry, part, row);
    layout.slots.forEach((slot, index) =>
      entry.write(slot, slot.isPlain ? row[index] : fromDbValue(slot.property, row[index]!)),
    );
  } catch (error) {
    graph.forget(entry);
    throw error;
  }
  graph.markStored(entry, row);
  if (layout.embeddedObjects.length > 0) connectInlineObjects(graph, entry);
  for (const link of entry.links) {
    link.storedKey = keyInRow(link.end.slots, row);
    fixUp.connectByKey(link, link.storedKey);
  }
  fixUp.adoptDependents(entry);
  return entry;
}

/** Nothing but its columns tells whether an optional owned object is there. */
function createInlineObject(entry: Entry, part: RowObject, row: readonly DbValue[]): void {
  const { navigation, part: ownerPart } = part.owner!;
  const owner = entry.objectAt(ownerPart);
  if (!owner) return;
  const hasValue = entry.layout.slots.some((slot) => row[slot.index] !== null && isWithin(slot.part, part));
  navigation.setValue(owner, navigation.isRequired || hasValue ? instantiate(part.type) : null);
}

function isWithin(inner: RowObject, outer: RowObject): boolean {
  return inner === outer || (inner.owner !== undefined && isWithin(inner.owner.part, outer));
}
