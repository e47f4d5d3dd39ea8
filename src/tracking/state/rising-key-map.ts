import { newList } from '../../util/collections';

/**
 * Works like a `Map`, but takes less memory while each new key is a positive number above all the earlier ones. Loaded
 * and inserted rows mostly come in that order, and are then kept in two sorted arrays. Any other key, or a delete,
 * moves the items into a real `Map`.
 */
export class RisingKeyMap<Value> {
  readonly #keys: number[] = [];
  readonly #values = newList<Value>();
  #highestKey = 0;
  #map: Map<unknown, Value> | undefined;

  get(key: unknown): Value | undefined {
    if (this.#map) return this.#map.get(key);
    return typeof key === 'number' && key <= this.#highestKey ? this.#search(key) : undefined;
  }

  set(key: unknown, value: Value): void {
    if (!this.#map && typeof key === 'number' && key > this.#highestKey) {
      this.#highestKey = key;
      this.#keys.push(key);
      this.#values.push(value);
    } else this.#asMap().set(key, value);
  }

  delete(key: unknown): void {
    this.#asMap().delete(key);
  }

  #search(key: number): Value | undefined {
    const keys = this.#keys;
    let low = 0;
    let high = keys.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (keys[middle]! < key) low = middle + 1;
      else high = middle;
    }
    return keys[low] === key ? this.#values[low] : undefined;
  }

  #asMap(): Map<unknown, Value> {
    if (this.#map) return this.#map;
    const map = new Map<unknown, Value>();
    this.#keys.forEach((key, position) => map.set(key, this.#values[position]!));
    this.#keys.length = this.#values.length = 0;
    return (this.#map = map);
  }
}
