import { newList } from '../../common/collections';
import type { Entry } from './entry';

/**
 * The entries of one unit of work, in the order in which they were tracked. Putting an object into a Map is slow, and
 * many sessions never look a loaded object up. So the entries are only listed, until the first look-up makes the Map.
 */
export class TrackedEntries {
  #list = newList<Entry>();
  #byEntity: Map<object, Entry> | undefined;

  get size(): number {
    return this.#byEntity?.size ?? this.#list.length;
  }

  add(entry: Entry): void {
    if (this.#byEntity) this.#byEntity.set(entry.entity, entry);
    else this.#list.push(entry);
  }

  get(entity: object): Entry | undefined {
    return (this.#byEntity ?? this.#makeMap()).get(entity);
  }

  delete(entry: Entry): void {
    if (this.get(entry.entity) === entry) this.#byEntity!.delete(entry.entity);
  }

  clear(): void {
    this.#list = newList();
    this.#byEntity = undefined;
  }

  /** A new array, which the caller may change. */
  toArray(): Entry[] {
    return this.#byEntity ? [...this.#byEntity.values()] : this.#list.slice();
  }

  #makeMap(): Map<object, Entry> {
    const byEntity = new Map<object, Entry>();
    this.#list.forEach((entry) => byEntity.set(entry.entity, entry));
    this.#list = newList();
    return (this.#byEntity = byEntity);
  }
}
