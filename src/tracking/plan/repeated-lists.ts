import { EMPTY } from '../../util/collections';

/** Builds lists one at a time. If a list equals the previous one, `finish` returns the previous array, to save memory. */
export class RepeatedLists<Item> {
  #previous: readonly Item[] = EMPTY;
  /** How many items the list has so far, while they are those of the previous list. */
  #matched = 0;
  #differing: Item[] | undefined;

  /** Whether the list that is being built has no items yet. */
  get isEmpty(): boolean {
    return this.#matched === 0 && !this.#differing;
  }

  add(item: Item): void {
    if (this.#differing) this.#differing.push(item);
    else if (this.#matched < this.#previous.length && this.#previous[this.#matched] === item) this.#matched++;
    else this.#differing = [...this.#previous.slice(0, this.#matched), item];
  }

  /** Returns the items that were added since the last call. */
  finish(): readonly Item[] {
    if (this.#differing) this.#previous = this.#differing;
    else if (this.#matched < this.#previous.length) this.#previous = this.#previous.slice(0, this.#matched);
    this.#matched = 0;
    this.#differing = undefined;
    return this.#previous;
  }
}
