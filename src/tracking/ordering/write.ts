import type { ColumnSlot } from '../../model';
import { EMPTY } from '../../util/collections';
import type { RowChange } from '../plan/change-set';

/** What one statement does to one row. A change is one write, or up to three if it must be split to break a cycle. */
export interface Write {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly change: RowChange;
  readonly slots: readonly ColumnSlot[];
  /** The slots that this write sets to null, instead of to their values in `change.row`. */
  readonly nullSlots: readonly ColumnSlot[];
  /** Whether it is the first write of its row. Only the first write compares the concurrency tokens. */
  readonly isFirst: boolean;
  /** Set on inserts of rows that require each other. Those with the same number must be checked together. */
  readonly cycle?: number;
}

export function singleWriteOf(change: RowChange): Write {
  return { kind: change.kind, change, slots: change.slots, nullSlots: EMPTY, isFirst: true };
}
