import type { ColumnSlot, RowLayout } from '../../model/row-layout';
import type { SnapshotValue } from '../state/snapshot-value';

/** Everything that one save writes, as plain data. Objects are not changed until the change set is accepted. */
export interface ChangeSet {
  readonly rows: readonly RowChange[];
}

/** What a save does to one row. */
export interface RowChange {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly layout: RowLayout;
  readonly entity: object;
  /** The row as the database has it now, by slot. An insert has none. */
  readonly original: readonly SnapshotValue[] | undefined;
  /** The row as it will be stored, by slot. Each generated value is `undefined` until the store fills it in. */
  readonly row: SnapshotValue[];
  /** The slots that are written. */
  readonly slots: readonly ColumnSlot[];
  /** The slots whose values are known only while the save runs. The store adds each slot that it reads back. */
  generatedSlots: readonly ColumnSlot[];
  /** The row's principals that the same save inserts. */
  readonly newPrincipals: readonly NewPrincipal[];
}

/** A foreign key that refers to a row which is not inserted yet. */
export interface NewPrincipal {
  readonly foreignKey: readonly ColumnSlot[];
  readonly insert: RowChange;
  /** The slots of the principal's row that the foreign key copies. */
  readonly principalKey: readonly ColumnSlot[];
}

/** Copies into a row's foreign keys the key values that its new principals have been given so far. */
export function copyNewPrincipalKeys({ row, newPrincipals }: RowChange): void {
  for (const { foreignKey, insert, principalKey } of newPrincipals) {
    foreignKey.forEach(({ index }, position) => (row[index] ??= insert.row[principalKey[position]!.index]));
  }
}
