import type { ColumnSlot, NavigationBase, Relationship, RowLayout, SkipNavigation } from '../../model';
import { looseKeyInRow, type KeyValue, type SnapshotValue } from '../state/snapshot-value';

/** Everything that one save writes, as plain data. */
export interface ChangeSet {
  /** The inserts and updates, and then the deletes. */
  readonly rows: readonly RowChange[];
  /** `rows` without the deletes, which most stages of a save skip. */
  readonly insertsAndUpdates: readonly RowChange[];
  readonly checks: readonly StoredRowCheck[];
}

/** A stored row that a save locks before its first write. If the row is gone or has changed, nothing is written. */
export interface StoredRowCheck {
  /** Names the row, and writes nothing. */
  readonly change: RowChange;
  readonly comparesTokens: boolean;
  /** Whether every column must still hold what was loaded. */
  readonly comparesValues: boolean;
}

/** Enough of a row to name it in a message. Every `RowChange` is one. */
export interface NamedRow {
  readonly layout: RowLayout;
  /** The row as the database is expected to have it now, by slot. `undefined` for a row that is being inserted. */
  readonly original: readonly SnapshotValue[] | undefined;
  readonly row: readonly SnapshotValue[];
  readonly generatedSlots: readonly ColumnSlot[];
}

/** What a save does to one row. */
export interface RowChange extends NamedRow {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly entity: object;
  readonly reason: ChangeReason;
  /** The row as it will be stored, by slot. Each generated value is `undefined` until the store fills it in. */
  readonly row: SnapshotValue[];
  /** The slots that are written. */
  readonly slots: readonly ColumnSlot[];
  /** The slots whose values are known only while the save runs. The store adds each slot that it reads back. */
  generatedSlots: readonly ColumnSlot[];
  /** The row's principals that the same save inserts. */
  readonly newPrincipals: readonly NewPrincipal[];
  /** The key of the principal that the stored row refers to, for each of `layout.dependentEnds`. Empty for an insert. */
  readonly storedPrincipalKeys: readonly KeyValue[];
  /**
   * For the insert or delete of a join row that `link` or `unlink` asked for, its two foreign keys, or its own key
   * if it is loaded. Such a row may or may not be stored, so the store finds it by these slots, and writes only if needed.
   */
  readonly pairSlots: readonly ColumnSlot[] | undefined;
  /** How many rows the change writes. The store corrects it for a change with `pairSlots`. */
  rowsWritten: number;
}

/** A foreign key that refers to a row which is not inserted yet. */
export interface NewPrincipal {
  readonly relationship: Relationship;
  readonly foreignKey: readonly ColumnSlot[];
  readonly insert: RowChange;
  /** The slots of the principal's row that the foreign key copies. */
  readonly principalKey: readonly ColumnSlot[];
}

/** Why a row is written. */
export type ChangeReason =
  // Inserts
  | { readonly kind: 'added' }
  | { readonly kind: 'in-navigation'; readonly navigation: NavigationBase; readonly holder: NamedRow }
  | {
      readonly kind: 'joined';
      readonly navigation: SkipNavigation;
      readonly source: NamedRow;
      readonly target: NamedRow;
    }
  | { readonly kind: 'referred-to'; readonly dependent: NamedRow }
  | { readonly kind: 'reachable' }
  | { readonly kind: 'linked'; readonly navigation: SkipNavigation }
  // Updates. The written slots that belong to none of `foreignKeys` were edited directly.
  | { readonly kind: 'edited'; readonly foreignKeys: readonly ForeignKeyChange[] }
  | { readonly kind: 'covered-rows-changed'; readonly relationship: Relationship }
  // Deletes
  | { readonly kind: 'removed' }
  | { readonly kind: 'unlinked'; readonly navigation: SkipNavigation }
  | { readonly kind: 'unjoined'; readonly navigation: SkipNavigation }
  | { readonly kind: 'orphaned'; readonly relationship: Relationship }
  | { readonly kind: 'cascade'; readonly relationship: Relationship; readonly principal: NamedRow };

/** Why an update writes a foreign key. */
export interface ForeignKeyChange {
  readonly kind: 'moved' | 'severed' | 'principal-deleted';
  readonly relationship: Relationship;
  readonly slots: readonly ColumnSlot[];
  /** The new principal, if it is loaded. For `principal-deleted`, the deleted principal. */
  readonly principal: NamedRow | undefined;
}

/**
 * Copies into a row's foreign keys the key values that its new principals have so far. The store may have adjusted a
 * key that the user gave, so a slot whose value changes here counts as generated.
 */
export function copyNewPrincipalKeys(change: RowChange): void {
  for (let at = 0; at < change.newPrincipals.length; at++) {
    const { foreignKey, insert, principalKey } = change.newPrincipals[at]!;
    for (let position = 0; position < foreignKey.length; position++) {
      copyKeyValue(insert, principalKey[position]!, change, foreignKey[position]!);
    }
  }
}

function copyKeyValue(principal: RowChange, keySlot: ColumnSlot, change: RowChange, slot: ColumnSlot): void {
  const { row } = change;
  const value = principal.row[keySlot.index];
  if (value === undefined || value === row[slot.index]) return;
  const isGenerated = change.generatedSlots.includes(slot);
  const isAdjusted =
    isGenerated &&
    row[slot.index] !== undefined &&
    looseKeyInRow([slot], row) === looseKeyInRow([keySlot], principal.row);
  // The store has already adjusted such a value to the foreign key's own column.
  if (isAdjusted) return;
  row[slot.index] = value;
  if (!isGenerated) change.generatedSlots = [...change.generatedSlots, slot];
}

/** Whether the slot is part of a foreign key to one of the new principals. */
export function refersToNewPrincipal(slot: ColumnSlot, newPrincipals: readonly NewPrincipal[]): boolean {
  for (let at = 0; at < newPrincipals.length; at++) {
    if (newPrincipals[at]!.foreignKey.includes(slot)) return true;
  }
  return false;
}

/** The row's principal in one relationship, if the same save inserts it. */
export function newPrincipalIn(
  { newPrincipals }: RowChange,
  relationship: Relationship,
): NewPrincipal | undefined {
  for (let at = 0; at < newPrincipals.length; at++) {
    if (newPrincipals[at]!.relationship === relationship) return newPrincipals[at];
  }
  return undefined;
}
