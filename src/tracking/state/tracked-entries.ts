import { newList } from '../../util/collections';
import type { Entry } from './entry';

/**
 * The entries of one unit of work, in the order in which they were tracked. Putting an object into a Map is slow, and
 * many sessions look up none of the loaded objects, or only the roots, which come first. So the entries are only
 * listed at first. A look-up moves entries into the Map in order, and stops at the match. A miss moves them all.
 */
export class TrackedEntries {
  #byEntity: Map<object, Entry> | undefined;
  #list = newList<Entry>();
  /** How many entries at the start of the list have moved into the Map. */
  #movedCount = 0;

  get size(): number {
    return (this.#byEntity?.size ?? 0) + this.#list.length - this.#movedCount;
  }

  add(entry: Entry): void {
    if (this.#byEntity && this.#list.length === 0) this.#byEntity.set(entry.entity, entry);
    else this.#list.push(entry);
  }

  get(entity: object): Entry | undefined {
    const entry = (this.#byEntity ??= new Map<object, Entry>()).get(entity);
    return entry === undefined && this.#list.length > 0 ? this.#moveAsFarAs(entity) : entry;
  }

  delete(entry: Entry): void {
    if (this.get(entry.entity) === entry) this.#byEntity!.delete(entry.entity);
  }

  clear(): void {
    this.#byEntity = undefined;
    this.#emptyList();
  }

  /** A new array, which the caller may change. */
  toArray(): Entry[] {
    const listed = this.#list.slice(this.#movedCount);
    return this.#byEntity ? [...this.#byEntity.values()].concat(listed) : listed;
  }

  #moveAsFarAs(entity: object): Entry | undefined {
    let found: Entry | undefined;
    while (!found && this.#movedCount < this.#list.length) {
      const entry = this.#list[this.#movedCount++]!;
      this.#byEntity!.set(entry.entity, entry);
      if (entry.entity === entity) found = entry;
    }
    if (this.#movedCount === this.#list.length) this.#emptyList();
    return found;
  }

  #emptyList(): void {
    this.#list = newList();
    this.#movedCount = 0;
  }
}
