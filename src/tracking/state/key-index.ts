import { getOrAdd } from '../../common/collections';
import type { KeyValue } from './snapshot-value';

/** A two-level map: by a key or relationship of the model, and then by a value of that key. */
export class KeyIndex<Scope extends object, Item> {
  readonly #items = new Map<Scope, Map<KeyValue, Item>>();

  get(scope: Scope, value: KeyValue): Item | undefined {
    return this.#items.get(scope)?.get(value);
  }

  /** Does nothing if a part of the key is missing, because such a key identifies no row. */
  set(scope: Scope, value: KeyValue, item: Item): void {
    if (value !== undefined) getOrAdd(this.#items, scope, newMap<Item>).set(value, item);
  }

  /** Does nothing if the value now belongs to another item. */
  delete(scope: Scope, value: KeyValue, item: Item): void {
    const items = this.#items.get(scope);
    if (items?.get(value) === item) items.delete(value);
  }
}

function newMap<Item>(): Map<KeyValue, Item> {
  return new Map();
}
