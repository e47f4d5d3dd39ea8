import type { ColumnSlot, Index, Key, UniqueConstraint } from '../../model';
import type { RowChange } from '../plan/change-set';
import { KeyIndex } from '../state/key-index';
import { keyInRow, looseKeyInRow } from '../state/snapshot-value';
import { mustPrecede, type RowWrites, type WriteNode } from './row-writes';

type WritesByChange = ReadonlyMap<RowChange, RowWrites>;

/** For each old value of a key or unique index, the write after which no row holds it. */
type FreedValues = KeyIndex<Key | Index, WriteNode>;

/** Makes one write wait for another wherever a foreign key or a unique constraint requires it, and nowhere else. */
export function addDependencies(rows: WritesByChange): void {
  const freedValues: FreedValues = new KeyIndex();
  for (const writes of rows.values()) {
    insertPrincipalsFirst(rows, writes);
    if (writes.change.kind !== 'insert') recordFreedValues(freedValues, writes);
  }
  for (const writes of rows.values()) {
    if (writes.change.kind !== 'insert') deletePrincipalsLast(freedValues, writes);
    if (writes.change.kind !== 'delete') waitForFreedValues(freedValues, writes);
  }
}

/**
 * The database's collation may take `'Ada'` and `'ada '` as the same unique value. So a write also waits for the writes
 * that free a similar text. The same goes for a partial index, whose filter relata cannot evaluate. This is only a
 * precaution, and rows in `except` do not wait for each other because of it.
 */
export function addLooseDependencies(rows: WritesByChange, except: ReadonlySet<RowChange>): void {
  const freedTexts = new KeyIndex<Key | Index, WriteNode[]>();
  for (const writes of rows.values()) {
    const { change } = writes;
    for (const { source, slots } of change.original ? looselyFreedBy(change) : []) {
      const text = looseKeyInRow(slots, change.original!);
      const freeing = freedTexts.get(source, text);
      if (freeing) freeing.push(writes.writeThatClears(slots));
      else freedTexts.set(source, text, [writes.writeThatClears(slots)]);
    }
  }
  for (const writes of rows.values()) {
    const { change } = writes;
    for (const { source, slots } of change.kind === 'delete' ? [] : changedLooseConstraintsOf(change)) {
      for (const freeing of freedTexts.get(source, looseKeyInRow(slots, change.row)) ?? []) {
        const isExcepted = freeing.change === change || (except.has(change) && except.has(freeing.change));
        if (!isExcepted) mustPrecede(freeing, writes.writeThatSets(slots));
      }
    }
  }
}

function changedLooseConstraintsOf(change: RowChange): UniqueConstraint[] {
  return change.layout.uniques.filter(
    ({ source, slots }) =>
      (isPartial(source) || slots.some(({ property }) => property.type === 'string')) &&
      affects(change, slots),
  );
}

/** An update of any column, such as a soft delete, may take a row out of a partial index. */
function looselyFreedBy(change: RowChange): Set<UniqueConstraint> {
  const partial = change.layout.uniques.filter(({ source }) => isPartial(source));
  return new Set([...changedLooseConstraintsOf(change), ...partial]);
}

/** Whether the index has a filter or an expression, so that only the database can tell which rows clash in it. */
export function isPartial(source: Key | Index): boolean {
  return (source as Partial<Index>).filter !== undefined || source.properties.length === 0;
}

function insertPrincipalsFirst(rows: WritesByChange, writes: RowWrites): void {
  const { change } = writes;
  for (const { foreignKey, insert, principalKey } of change.newPrincipals) {
    // A row can refer to itself in its own insert, unless the database generates its key.
    if (insert === change && keyInRow(principalKey, change.row) !== undefined) continue;
    mustPrecede(rows.get(insert)!.main, writes.writeThatSets(foreignKey));
  }
}

/** A principal can be deleted only after this row has stopped referring to it. */
function deletePrincipalsLast(freedValues: FreedValues, writes: RowWrites): void {
  const { change } = writes;
  for (const { index, principalKey, slots, relationship } of change.layout.dependentEnds) {
    const principalDelete = freedValues.get(principalKey, change.storedPrincipalKeys[index]);
    if (principalDelete?.kind !== 'delete' || !affects(change, slots)) continue;
    // MySQL refuses to delete a row that refers to itself, so such a foreign key is set to null first if it is optional.
    if (principalDelete.change === change && relationship.isRequired) continue;
    mustPrecede(writes.writeThatClears(slots), principalDelete);
  }
}

function recordFreedValues(freedValues: FreedValues, writes: RowWrites): void {
  const { change } = writes;
  for (const { source, slots } of change.layout.uniques) {
    if (isPartial(source) || !affects(change, slots)) continue;
    freedValues.set(source, keyInRow(slots, change.original!), writes.writeThatClears(slots));
  }
}

/** A row can take a unique value only after the row that had it has given it up. */
function waitForFreedValues(freedValues: FreedValues, writes: RowWrites): void {
  const { change } = writes;
  for (const { source, slots } of change.layout.uniques) {
    const freeing = freedValues.get(source, keyInRow(slots, change.row));
    if (freeing && freeing.change !== change) mustPrecede(freeing, writes.writeThatSets(slots));
  }
}

function affects(change: RowChange, slots: readonly ColumnSlot[]): boolean {
  return change.kind !== 'update' || slots.some((slot) => change.slots.includes(slot));
}
