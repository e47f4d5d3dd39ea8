// A hook must see the rows that a save really writes, and a filter must keep its rows from being deleted. So then the
// store loads the rows of each linked or unlinked pair first, and the calls become edits of those rows.
import type { ColumnSlot, EntityType } from '../../model';
import { isMissing } from '../../util/type-guards';
import { INVALID, type DbValue } from '../../values/db-value';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { detectChanges } from './detect-changes';
import { pairSlotsOf } from './link-requests';
import type { NavigationFixer } from './navigation-fixer';
import { untrack } from './untrack';

/** A pair that `link` or `unlink` has named. */
export interface LinkedPair {
  readonly join: Entry;
  readonly slots: readonly ColumnSlot[];
  readonly values: readonly DbValue[];
}

/** The pairs whose stored rows have not been loaded since the call, among the join types that `isWanted` accepts. */
export function unloadedPairs(
  identityMap: IdentityMap,
  isWanted: (type: EntityType) => boolean,
): LinkedPair[] {
  const { linkRequests, placeholderJoins, entries } = identityMap;
  if (linkRequests.length > 0 || placeholderJoins.size > 0) detectChanges(identityMap);
  return entries.toArray().flatMap((join) => {
    const isPending = join.linkedThrough && !join.isPairLoaded && (join.removedBy || join.isNew);
    const slots = isPending && isWanted(join.type) && pairSlotsOf(join);
    const values = slots ? slots.map((slot) => join.currentValueAt(slot)) : [];
    const isComplete = values.every((value) => !isMissing(value) && value !== INVALID);
    return slots && isComplete ? [{ join, slots, values: values }] : [];
  });
}

/** Applies the call that made `join` to the pair's stored rows. A placeholder stays only for a link that has no row yet. */
export function applyToStoredRows(fixer: NavigationFixer, join: Entry, stored: readonly Entry[]): void {
  const { isTracked, removedBy, linkedThrough } = join;
  if (!isTracked) return;
  join.isPairLoaded = true;
  for (const row of removedBy ? stored : []) {
    row.removedBy = row.linkedThrough = linkedThrough;
    row.isPairLoaded = true;
    fixer.markDirty(row);
  }
  if (fixer.identityMap.placeholderJoins.has(join) && (removedBy || stored.length > 0)) {
    untrack(fixer, [join]);
  }
}
