/** An item holds its own links, so it can be in only one list at a time. */
export interface Linked<Item> {
  previous: Item | undefined;
  next: Item | undefined;
}

/** Keeps items in the order of adding, as a `Set` does, in a fifth of the memory. A loop may delete its current item. */
export class LinkedList<Item extends Linked<Item>> {
  first: Item | undefined;
  size = 0;
  #last: Item | undefined;

  /** The item must not be in any list. */
  add(item: Item): void {
    item.previous = this.#last;
    if (this.#last) this.#last.next = item;
    else this.first = item;
    this.#last = item;
    this.size++;
  }

  /** The item must be in this list. */
  delete(item: Item): void {
    const { previous, next } = item;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    item.previous = item.next = undefined;
    this.size--;
  }

  forEach(visit: (item: Item) => void): void {
    for (let item = this.first; item;) {
      const { next } = item;
      visit(item);
      item = next;
    }
  }

  /** Goes through the items that the list has now, however the loop changes it. */
  [Symbol.iterator](): Iterator<Item> {
    const items: Item[] = [];
    for (let item = this.first; item; item = item.next) items.push(item);
    return items.values();
  }
}
