import type { Model } from '../model/model';
import { detectChanges } from './fix-up/detect-changes';
import { LoadedRows } from './fix-up/loaded-rows';
import { orderWrites } from './ordering/order-writes';
import type { Write } from './ordering/write';
import { acceptPlan } from './plan/accept-changes';
import type { ChangeSet, RowChange } from './plan/change-set';
import { generateValues } from './plan/generate-values';
import { planChanges, type Plan } from './plan/plan-changes';
import { validationTargetsOf, type TrackedObject } from './plan/validation-targets';
import type { Entry } from './state/entry';
import { IdentityMap } from './state/identity-map';

/** The tracked objects of one session, as the store sees them. */
export class UnitOfWork {
  readonly graph: IdentityMap;
  readonly loadedRows: LoadedRows;

  constructor(model: Model) {
    this.graph = new IdentityMap(model);
    this.loadedRows = new LoadedRows(this.graph);
  }

  /** Runs fix-up for some entities, and for the others that their edits involve. */
  detectChangesOf(entries: readonly Entry[]): void {
    detectChanges(this.graph, entries);
  }

  /** Runs fix-up, and works out which rows to write. */
  planSave(): PendingSave {
    return new PendingSave(this.graph, planChanges(this.graph));
  }
}

/** The stages of one save that need the tracked objects. The store calls them in the order that they have here. */
export class PendingSave {
  readonly changeSet: ChangeSet;

  constructor(
    private readonly graph: IdentityMap,
    private readonly plan: Plan,
  ) {
    this.changeSet = { rows: [...plan.changes.values()] };
  }

  /** The objects to validate. `isKnownValid` may vouch for a row, whose objects are then left out. */
  validationTargets(isKnownValid: (change: RowChange) => boolean): TrackedObject[] {
    return validationTargetsOf(this.graph, this.plan, isKnownValid);
  }

  /** Gives new rows the values that relata makes itself, and puts the writes in batches, in a safe order. */
  orderWrites(): Write[][] {
    generateValues(this.plan);
    return orderWrites(this.graph, this.plan);
  }

  /** Makes the objects and their snapshots match the rows, once those are committed. */
  accept(): void {
    acceptPlan(this.graph, this.plan);
  }
}
