import { isBytes, isDate, isObject, isPlainObject, isSet } from '../../util/type-guards';
import { toHex } from '../../values/bytes';

/** Everything that can be seen of an object's contents, as a flat list. Later edits of the object do not change it. */
export class Fingerprint {
  /** Whether it contains an instance of a class, which may have `#private` state that the list does not show. */
  mayHideState = false;
  readonly #items: unknown[] = [];

  constructor(value: object) {
    const visited = new Set<object>();
    const queue: unknown[] = [value];
    for (const item of queue) {
      if (!isObject(item)) this.#items.push(item);
      else if (isDate(item)) this.#items.push(Date, item.getTime());
      else if (isBytes(item)) this.#items.push(Uint8Array, toHex(item));
      else if (visited.has(item)) this.#items.push(Object);
      else {
        visited.add(item);
        const contents = this.#contentsOf(item);
        this.#items.push(Object.getPrototypeOf(item), contents.length);
        for (const each of contents) queue.push(each);
      }
    }
  }

  equals(other: Fingerprint): boolean {
    const items = other.#items;
    return this.#items.length === items.length && this.#items.every((item, at) => Object.is(item, items[at]));
  }

  #contentsOf(object: object): unknown[] {
    if (Array.isArray(object) || isSet(object)) return [...(object as Iterable<unknown>)];
    if (Object.prototype.toString.call(object) === '[object Map]') {
      return [...(object as Map<unknown, unknown>)].flat();
    }
    const members: unknown[] = Object.entries(object).flat();
    if (isPlainObject(object)) return members;
    this.mayHideState = true;
    return [...members, ...publicViewsOf(object)];
  }
}

/** What a class shows of its private state: its getters, and the results of `toJSON` and `toString`. */
function publicViewsOf(instance: object): unknown[] {
  // eslint-disable-next-line @typescript-eslint/no-base-to-string
  const views = [attempt(() => JSON.stringify(instance)), attempt(() => String(instance))];
  let prototype = Object.getPrototypeOf(instance) as object;
  for (; Object.getPrototypeOf(prototype) !== null; prototype = Object.getPrototypeOf(prototype) as object) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (descriptor.get) views.push(attempt(() => textOf(Reflect.get(instance, name))));
    }
  }
  return views;
}

/** A getter may create a new object on every call, so its result is not followed any further. */
function textOf(value: unknown): unknown {
  return isObject(value)
    ? JSON.stringify(isSet(value) ? [...value] : value)
    : typeof value === 'function' || value;
}

function attempt(read: () => unknown): unknown {
  try {
    return read();
  } catch {
    return undefined;
  }
}
