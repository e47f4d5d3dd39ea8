import type { ColumnSlot } from '../../model/row-layout';
import type { RowChange } from '../plan/plan-changes';

/** One statement's work on one row. A change takes up to three, where no order exists for it whole. */
export interface Write {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly change: RowChange;
  readonly slots: readonly ColumnSlot[];
  /** The slots that get null in place of the row's value. */
  readonly nullSlots: readonly ColumnSlot[];
  /** Whether it is the first for its row, which is the one to compare concurrency tokens. */
  readonly isFirst: boolean;
}

const NONE: readonly ColumnSlot[] = [];

export function wholeWrite(change: RowChange): Write {
  return { kind: change.kind, change, slots: change.slots, nullSlots: NONE, isFirst: true };
}
