/** An item holds its own links, so it can be in only one list at a time. */
export interface Linked<Item extends Linked<Item>> {
  list: LinkedList<Item> | undefined;
  previous: Item | undefined;
  next: Item | undefined;
}

/**
 * Keeps items in the order of adding, as a `Set` does, but in less memory. A loop may change the list: it visits the
 * items that the list had at the start, except those that have left it before their turn.
 */
export class LinkedList<Item extends Linked<Item>> {
  first: Item | undefined;
  size = 0;
  #last: Item | undefined;

  /** Takes the item out of any other list. */
  add(item: Item): void {
    if (item.list === this) return;
    item.list?.delete(item);
    item.list = this;
    item.previous = this.#last;
    if (this.#last) this.#last.next = item;
    else this.first = item;
    this.#last = item;
    this.size++;
  }

  delete(item: Item): void {
    const { list, previous, next } = item;
    if (list !== this) return;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    item.list = item.previous = item.next = undefined;
    this.size--;
  }

  forEach(visit: (item: Item) => void): void {
    const items = this.#toArray();
    for (let at = 0; at < items.length; at++) {
      if (items[at]!.list === this) visit(items[at]!);
    }
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (const item of this.#toArray()) {
      if (item.list === this) yield item;
    }
  }

  #toArray(): Item[] {
    const items = new Array<Item>(this.size);
    for (let item = this.first, at = 0; item; item = item.next) items[at++] = item;
    return items;
  }
}
