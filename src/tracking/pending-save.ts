import { missingKey } from './errors/tracking-errors';
import { orderWrites } from './ordering/order-writes';
import type { Write } from './ordering/write';
import { acceptChanges } from './plan/accept-changes';
import type { ChangeSet, RowChange } from './plan/change-set';
import { generateValues } from './plan/generate-values';
import type { SavePlan } from './plan/plan-changes';
import { describeChange, type PendingChange } from './plan/preview';
import { validationTargetsOf, type TrackedObject } from './plan/validation-targets';
import type { IdentityMap } from './state/identity-map';
import { keyInRow } from './state/snapshot-value';

/** One save, from its plan to its end. The store calls `validationTargets`, `orderWrites` and `accept`, in that order. */
export class PendingSave {
  readonly changeSet: ChangeSet;

  constructor(
    private readonly identityMap: IdentityMap,
    private readonly plan: SavePlan,
  ) {
    this.changeSet = plan.changeSet;
  }

  /** The objects to validate. If `isKnownValid` returns true for a row, the objects of that row are left out. */
  validationTargets(isKnownValid: (change: RowChange) => boolean): TrackedObject[] {
    return validationTargetsOf(this.identityMap, this.plan, isKnownValid);
  }

  /** Gives new rows the values that relata generates itself, and puts the writes into batches, in a safe order. */
  orderWrites(): Write[][] {
    generateValues(this.plan);
    return orderWrites(this.identityMap.model, this.changeSet);
  }

  /** Makes the objects and their snapshots match the rows, once those are committed. */
  accept(): void {
    acceptChanges(this.identityMap, this.plan);
  }

  /** Describes each row for users, in the order of saving. */
  describe(): PendingChange[] {
    const writes = orderWrites(this.identityMap.model, this.changeSet).flat();
    const changes = writes.filter(({ kind, change }) => kind === change.kind).map(({ change }) => change);
    return [...new Set(changes)].map(describeChange);
  }

  /** Accepts changes that the user has saved without the store. No key is generated, so each row must have its own. */
  acceptWithoutStore(): void {
    this.changeSet.rows.forEach(({ layout, row }, position) => {
      if (keyInRow(layout.primaryKey.slots, row) !== undefined) return;
      throw missingKey(this.plan.entries[position]!, 'accepted as saved');
    });
    this.accept();
  }
}
