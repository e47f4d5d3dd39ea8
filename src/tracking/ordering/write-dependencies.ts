import type { Index, Key } from '../../model/model';
import type { Entry } from '../state/entry';
import { KeyIndex } from '../state/key-index';
import type { ColumnSlot } from '../../model/row-layout';
import type { RowChange } from '../plan/plan-changes';
import { keyInRow } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';
import { mustPrecede, type RowWrites, type Step } from './row-writes';

type WritesByEntry = ReadonlyMap<Entry, RowWrites>;

/** Orders writes only where a constraint needs it. */
export function addDependencies(graph: IdentityMap, rows: WritesByEntry): void {
  const freed = new KeyIndex<Key | Index, Step>();
  for (const writes of rows.values()) {
    insertPrincipalsFirst(rows, writes);
    if (writes.change.kind === 'insert') continue;
    leavePrincipalsBeforeTheyGo(graph, rows, writes);
    noteFreedValues(freed, writes);
  }
  for (const writes of rows.values()) {
    if (writes.change.kind !== 'delete') waitForFreedValues(freed, writes);
  }
}

function insertPrincipalsFirst(rows: WritesByEntry, writes: RowWrites): void {
  const { entry, newPrincipals, row } = writes.change;
  for (const { link, principal, principalKey: slots } of newPrincipals) {
    // A row may refer to itself in its own insert, unless the database is to make its key.
    if (principal === entry && keyInRow(slots, row) !== undefined) continue;
    mustPrecede(rows.get(principal)!.main, writes.acquiring(link.end.slots));
  }
}

function leavePrincipalsBeforeTheyGo(graph: IdentityMap, rows: WritesByEntry, writes: RowWrites): void {
  const { change } = writes;
  for (const { end, storedKey } of change.entry.links) {
    const principal = graph.storedByKey.get(end.principalKey, storedKey);
    const principalWrites = principal && rows.get(principal);
    if (principalWrites?.change.kind !== 'delete' || !affects(change, end.slots)) continue;
    // MySQL refuses to delete a row that refers to itself, so the reference is cleared first if it can be.
    if (principalWrites === writes && end.relationship.isRequired) continue;
    mustPrecede(writes.releasing(end.slots), principalWrites.main);
  }
}

function noteFreedValues(freed: KeyIndex<Key | Index, Step>, writes: RowWrites): void {
  const { layout, original } = writes.change.entry;
  for (const { source, slots } of layout.uniques) {
    if (affects(writes.change, slots)) freed.set(source, keyInRow(slots, original!), writes.releasing(slots));
  }
}

function waitForFreedValues(freed: KeyIndex<Key | Index, Step>, writes: RowWrites): void {
  const { change } = writes;
  for (const { source, slots } of change.entry.layout.uniques) {
    const freeing = freed.get(source, keyInRow(slots, change.row));
    if (freeing && freeing.change !== change) mustPrecede(freeing, writes.acquiring(slots));
  }
}

function affects(change: RowChange, slots: readonly ColumnSlot[]): boolean {
  return change.kind !== 'update' || slots.some((slot) => change.slots.includes(slot));
}
