import { isMissing } from '../../common/values';
import { INVALID } from '../../model/db-value';
import { discard } from '../plan/accept-changes';
import { detectChanges } from './detect-changes';
import type { Entry } from '../state/entry';
import { NavigationFixer } from './navigation-fixer';
import { currentKeys } from './keys';
import type { UniqueConstraint } from '../../model/row-layout';
import { itemsIn } from './navigation-values';
import { duplicateKey, missingKey } from '../errors/messages';
import type { IdentityMap } from '../state/identity-map';
import { typeOfItem, typeOfRoot } from './entity-type-of';

export function add(graph: IdentityMap, entities: readonly object[]): void {
  enter(graph, entities, (found) => {
    for (const entry of found) listKeys(graph, entry);
  });
  for (const entity of entities) {
    const entry = graph.entries.get(entity)!;
    entry.isImplicit = false;
    if (entry.removedBy) restore(graph, entry);
  }
}

export function attach(graph: IdentityMap, entities: readonly object[]): void {
  const roots = new Set(entities);
  // One that an earlier call led to was taken to be new, for want of being told otherwise.
  const takenAsNew = entities
    .flatMap((entity) => graph.entries.get(entity) ?? [])
    .filter(({ isNew }) => isNew);
  enter(graph, entities, (found) => {
    const attached = new Set([...takenAsNew, ...found]);
    for (const entry of attached) {
      if (roots.has(entry.entity) && !mayHaveKey(entry)) throw missingKey(entry, 'attached or removed');
    }
    for (const entry of found) listKeys(graph, entry);
    const noted = detectChanges(graph, attached);
    for (const entry of attached) assumeStored(graph, entry);
    const arrivals = new Set(found);
    for (const entry of noted) {
      if (isJoinOfAttached(entry, arrivals)) assumeStored(graph, entry);
    }
  });
}

export function remove(graph: IdentityMap, entities: readonly object[]): void {
  const untracked = entities.filter((entity) => !graph.entries.has(entity));
  if (untracked.length > 0) attach(graph, untracked);
  for (const entity of entities) {
    const entry = graph.entries.get(entity)!;
    entry.removedBy = 'remove';
    graph.dropNewKeys(entry);
  }
}

/** A link between two rows that exist, one of them just attached, is taken to exist too. */
function isJoinOfAttached({ isImplicit, pairs }: Entry, attached: ReadonlySet<Entry>): boolean {
  const pair = isImplicit ? pairs?.find((each) => each !== undefined) : undefined;
  const ends = pair ? [pair.targets.source, pair.target] : [];
  return ends.some((end) => attached.has(end)) && ends.every(({ isNew }) => !isNew);
}

/** Tracks the untracked objects that the roots lead to. If `accept` throws, none of them stays tracked. */
function enter(graph: IdentityMap, roots: readonly object[], accept: (found: Entry[]) => void): void {
  const found: Entry[] = [];
  try {
    for (const root of roots) {
      if (!graph.entries.has(root)) found.push(graph.discover(typeOfRoot(graph.model, root), root));
    }
    for (const entry of found) discoverNeighbours(graph, entry, found);
    accept(found);
  } catch (error) {
    discard(graph, found);
    throw error;
  }
}

function discoverNeighbours(graph: IdentityMap, entry: Entry, found: Entry[]): void {
  for (const { part, navigation } of entry.layout.outgoingNavigations) {
    const holder = entry.objectAt(part);
    for (const item of (holder && itemsIn(navigation, holder)) ?? []) {
      if (graph.entries.has(item as object)) continue;
      found.push(graph.discover(typeOfItem(graph.model, navigation, item), item as object));
    }
  }
}

/** A key that contains a foreign key may belong to an orphan by the time of the save, and is checked then. */
function listKeys(graph: IdentityMap, entry: Entry): void {
  const values = currentKeys(entry);
  if (!values) return;
  entry.layout.keys.forEach((key, position) => {
    const holder = graph.findByKey(key.source, values[position]);
    if (holder && !holder.removedBy && !containsForeignKey(key)) throw duplicateKey(entry, key);
  });
  graph.setNewKeys(entry, values);
}

function containsForeignKey({ slots }: UniqueConstraint): boolean {
  return slots.some(({ property }) => property.isForeignKey);
}

/** Fix-up may yet supply the parts that are foreign keys. */
function mayHaveKey(entry: Entry): boolean {
  return entry.layout.primaryKey.slots.every((slot) => {
    const reading = entry.currentValueAt(slot);
    if (!isMissing(reading)) return reading !== INVALID;
    return entry.links.some((link) => link.end.slots.includes(slot) && !isMissing(link.readReference()));
  });
}

/** An entity with no key stays new. */
function assumeStored(graph: IdentityMap, entry: Entry): void {
  const { primaryKey } = entry.layout;
  const key = entry.keyAt(primaryKey.slots);
  if (key === undefined || key === INVALID) return;
  if (graph.storedByKey.get(primaryKey.source, key)) throw duplicateKey(entry, primaryKey);
  graph.markStored(entry, entry.readRow());
  for (const link of entry.links) link.storedKey = link.key;
}

function restore(graph: IdentityMap, entry: Entry): void {
  const fixUp = new NavigationFixer(graph);
  entry.removedBy = undefined;
  fixUp.note(entry);
  fixUp.finish();
}
