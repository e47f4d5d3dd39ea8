import type { Model } from '../model/model';
import { acceptPlan } from './plan/accept-changes';
import { detectChanges } from './fix-up/detect-changes';
import { add, attach, remove } from './fix-up/add-attach-remove';
import { viewOf, type EntityEntry } from './entity-entry';
import { orderWrites } from './ordering/order-writes';
import { planChanges } from './plan/plan-changes';
import { describeChange, type PendingChange } from './plan/preview';
import { missingKey } from './errors/messages';
import { keyInRow } from './state/snapshot-value';
import { UnitOfWork } from './unit-of-work';
import type { IdentityMap } from './state/identity-map';

/**
 * A unit of work with no database. It keeps plain objects' foreign keys, references and collections in step,
 * and says what saving them would take. A `Session` is a tracker that can load and save too.
 *
 * @example
 * ```ts
 * const tracker = new Tracker(model);
 * tracker.attach(blog);
 * tracker.remove(blog);
 * for (const { description } of tracker.preview()) console.log(description);
 * ```
 */
export class Tracker {
  readonly #unitOfWork: UnitOfWork;
  readonly #graph: IdentityMap;

  constructor(model: Model) {
    this.#unitOfWork = new UnitOfWork(model);
    this.#graph = this.#unitOfWork.graph;
  }

  /** @internal */
  protected get unitOfWork(): UnitOfWork {
    return this.#unitOfWork;
  }

  /** Marks entities (or arrays of them), and the untracked ones that they lead to, to be inserted. It undoes `remove`. */
  add(...entities: object[]): void {
    add(this.#graph, entities.flat());
  }

  /** Tracks entities as rows that exist already. Of those that they lead to, the ones with no key are new. */
  attach(...entities: object[]): void {
    attach(this.#graph, entities.flat());
  }

  /** Marks entities to be deleted, attaching them if need be. What becomes of their dependents is decided on saving. */
  remove(...entities: object[]): void {
    remove(this.#graph, entities.flat());
  }

  /** An object's state and its shadow properties. Reading it changes nothing. */
  entry(entity: object): EntityEntry {
    return viewOf(this.#graph, entity);
  }

  /**
   * Makes foreign keys, references and collections agree now, whichever of them was edited, and tracks the
   * new objects in them.
   *
   * @throws RelationshipError if edits contradict each other.
   */
  detectChanges(): void {
    detectChanges(this.#graph);
  }

  /**
   * The rows that saving would insert, update and delete, in order, each with the reason.
   *
   * @throws RelationshipError if the objects could not be saved.
   */
  preview(): PendingChange[] {
    const plan = planChanges(this.#graph);
    const writes = orderWrites(this.#graph, plan).flat();
    const changes = new Set(
      writes.filter(({ kind, change }) => kind === change.kind).map(({ change }) => change),
    );
    return [...changes].map((change) => describeChange(plan, change));
  }

  /** Takes the pending changes as saved by other means. Give each new entity its key first. */
  acceptChanges(): void {
    const plan = planChanges(this.#graph);
    for (const { entry, row } of plan.changes.values()) {
      if (keyInRow(entry.layout.primaryKey.slots, row) === undefined) {
        throw missingKey(entry, 'taken as saved');
      }
    }
    acceptPlan(this.#graph, plan);
  }
}
