import { getOrAdd } from '../../util/collections';
import { RisingKeyMap } from './rising-key-map';
import type { KeyValue } from './snapshot-value';

/** A two-level map: by a key or relationship of the model, and then by a value of that key. */
export class KeyIndex<Scope extends object, Item> {
  /** It is made when first needed, because most indexes of a small request stay empty. */
  #items: Map<Scope, RisingKeyMap<Item>> | undefined;

  /** Whether nothing has been set since it was made or cleared. Deleting every item does not make this `true`. */
  get isUnused(): boolean {
    return this.#items === undefined;
  }

  get(scope: Scope, value: KeyValue): Item | undefined {
    return this.#items?.get(scope)?.get(value);
  }

  /** Does nothing if a part of the key is missing, because such a key identifies no row. */
  set(scope: Scope, value: KeyValue, item: Item): void {
    if (value === undefined) return;
    this.#items ??= new Map();
    getOrAdd(this.#items, scope, newMap<Item>).set(value, item);
  }

  /** Does nothing if the value now belongs to another item. */
  delete(scope: Scope, value: KeyValue, item: Item): void {
    const items = this.#items?.get(scope);
    if (items?.get(value) === item) items.delete(value);
  }

  clear(): void {
    this.#items = undefined;
  }
}

function newMap<Item>(): RisingKeyMap<Item> {
  return new RisingKeyMap();
}
