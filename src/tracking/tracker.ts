import type { Model } from '../model';
import type { EntityEntry } from './entity-entry';
import type { PendingChange } from './plan/preview';
import { UnitOfWork } from './unit-of-work';

/**
 * A unit of work with no database. It keeps the foreign keys, references and collections of plain objects
 * consistent, and lists the rows that saving them would write. A `Session` is a tracker that can also load and save.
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

  constructor(model: Model) {
    this.#unitOfWork = new UnitOfWork(model);
  }

  /** @internal */
  protected get unitOfWork(): UnitOfWork {
    return this.#unitOfWork;
  }

  /** Marks entities (or arrays of them) to be inserted, with every untracked object that they lead to. It undoes `remove`. */
  add(...entities: object[]): void {
    this.#unitOfWork.add(entities.flat());
  }

  /** Tracks entities as rows that exist already. An object that they lead to is treated as new if it has no key. */
  attach(...entities: object[]): void {
    this.#unitOfWork.attach(entities.flat());
  }

  /** Marks entities to be deleted, and attaches them if they are not tracked. The save decides what happens to their dependents. */
  remove(...entities: object[]): void {
    this.#unitOfWork.remove(entities.flat());
  }

  /** An object's state and its shadow properties. Reading it changes nothing. */
  entry(entity: object): EntityEntry {
    return this.#unitOfWork.entry(entity);
  }

  /**
   * Makes foreign keys, references and collections agree now, whichever of them was edited, and tracks the
   * new objects in them.
   *
   * @throws RelationshipError if edits contradict each other.
   */
  detectChanges(): void {
    this.#unitOfWork.detectChanges();
  }

  /**
   * The rows that saving would insert, update and delete, in order, each with the reason.
   *
   * @throws RelationshipError if the objects could not be saved.
   */
  preview(): PendingChange[] {
    return this.#unitOfWork.planSave().describe();
  }

  /** Treats the pending changes as saved, after you have written them yourself. Give each new entity its key first. */
  acceptChanges(): void {
    this.#unitOfWork.planSave().acceptWithoutStore();
  }
}
