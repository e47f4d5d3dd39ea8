import { getOrAdd } from '../../common/collections';
import type { KeyValue } from './snapshot-value';

/** Finds things by a value of one of the model's keys. */
export class KeyIndex<Scope extends object, Item> {
  readonly #items = new Map<Scope, Map<KeyValue, Item>>();

  get(scope: Scope, value: KeyValue): Item | undefined {
    return this.#items.get(scope)?.get(value);
  }

  /** A key with a missing part identifies nothing, and is left out. */
  set(scope: Scope, value: KeyValue, item: Item): void {
    if (value !== undefined) getOrAdd(this.#items, scope, newMap<Item>).set(value, item);
  }

  /** Does nothing if another item has taken the value since. */
  delete(scope: Scope, value: KeyValue, item: Item): void {
    const items = this.#items.get(scope);
    if (items?.get(value) === item) items.delete(value);
  }
}

function newMap<Item>(): Map<KeyValue, Item> {
  return new Map();
}
