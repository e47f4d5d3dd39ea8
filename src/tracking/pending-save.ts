import { missingKey } from './errors/tracking-errors';
import { orderChecks } from './ordering/order-checks';
import { orderWrites } from './ordering/order-writes';
import type { Write } from './ordering/write';
import { acceptChanges } from './plan/accept-changes';
import { checkSurvivorsAreWritable } from './plan/accept-deletes';
import type { ChangeSet, RowChange, StoredRowCheck } from './plan/change-set';
import { checkLoadable } from './plan/check-loadable';
import { generateValues } from './plan/generate-values';
import { GeneratedMembers, ignoreErrors } from './plan/generated-members';
import type { SavePlan } from './plan/plan-changes';
import { describeChange, type PendingChange } from './plan/preview';
import { validationTargetsOf, type TrackedObject } from './plan/validation-targets';
import type { IdentityMap } from './state/identity-map';
import { keyInRow } from './state/snapshot-value';

/**
 * One save, from its plan to its end. The store calls `validationTargets`, `orderWrites`, `beforeCommit` and `accept`,
 * in that order. If anything fails on the way, it calls `abandon`.
 */
export class PendingSave {
  readonly changeSet: ChangeSet;
  readonly #generatedMembers = new GeneratedMembers();
  #isReadyToAccept = false;

  constructor(
    private readonly identityMap: IdentityMap,
    private readonly plan: SavePlan,
  ) {
    this.changeSet = plan.changeSet;
  }

  /** How many rows the save writes. */
  get counts(): { inserted: number; updated: number; deleted: number } {
    const counts = { inserted: 0, updated: 0, deleted: 0 };
    this.changeSet.rows.forEach(({ kind, rowsWritten }) => {
      if (kind === 'insert') counts.inserted += rowsWritten;
      else if (kind === 'update') counts.updated += rowsWritten;
      else counts.deleted += rowsWritten;
    });
    return counts;
  }

  /** The objects to validate. If `isKnownValid` returns true for a row, the objects of that row are left out. */
  validationTargets(isKnownValid: (change: RowChange) => boolean): TrackedObject[] {
    return validationTargetsOf(this.identityMap, this.plan, isKnownValid);
  }

  /** Gives new rows the values that relata generates itself, and puts the writes into batches, in a safe order. */
  orderWrites(insertsCycles: boolean): Write[][] {
    this.changeSet.insertsAndUpdates.forEach(checkLoadable);
    generateValues(this.plan);
    return orderWrites(this.identityMap.model, this.changeSet, insertsCycles);
  }

  /** The rows to lock and check before the first write, in groups of one class. */
  orderChecks(): StoredRowCheck[][] {
    const { checks } = this.changeSet;
    return checks.length > 0 ? orderChecks(this.identityMap.model, checks) : [];
  }

  /**
   * Gives the objects their generated values, and does everything else that can throw because it runs the user's
   * setters and conversions. Call it after the last statement and before the commit, so that a throw rolls back.
   */
  beforeCommit(): void {
    const { insertedAndUpdatedEntries, capturedRows } = this.plan;
    checkSurvivorsAreWritable(this.plan);
    this.changeSet.insertsAndUpdates.forEach((change, position) =>
      this.#generatedMembers.write(insertedAndUpdatedEntries[position]!, change, capturedRows[position]!),
    );
    this.#isReadyToAccept = true;
  }

  /** Takes the generated values away from the objects again, after the save has failed. */
  abandon(): void {
    this.#generatedMembers.undo();
    this.#isReadyToAccept = false;
  }

  /** Makes the snapshots and the navigations match the rows, once those are committed. It never throws. */
  accept(): void {
    if (!this.#isReadyToAccept) ignoreErrors(() => this.beforeCommit());
    acceptChanges(this.identityMap, this.plan);
  }

  /** Describes each row for users, in the order of saving. After the save, pass the `batches` that were written. */
  describe(batches = orderWrites(this.identityMap.model, this.changeSet)): PendingChange[] {
    const writes = batches
      .flat()
      .filter(({ kind, change }) => kind === change.kind && change.rowsWritten > 0);
    return [...new Set(writes.map(({ change }) => change))].map(describeChange);
  }

  /** Accepts changes that the user has saved without the store. No key is generated, so each row must have its own. */
  acceptWithoutStore(): void {
    const keyless = this.changeSet.rows.find(
      ({ layout, row }) => keyInRow(layout.primaryKey.slots, row) === undefined,
    );
    if (keyless) throw missingKey(this.identityMap.entries.get(keyless.entity)!, 'accepted as saved');
    try {
      this.beforeCommit();
    } catch (error) {
      this.abandon();
      throw error;
    }
    this.accept();
  }
}
