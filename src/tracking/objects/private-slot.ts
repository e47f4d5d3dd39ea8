/** A subclass adds its private fields to whatever its base class's constructor returns. */
class Existing {
  constructor(object: object) {
    return object;
  }
}

/**
 * Works like a WeakMap, but keeps each value in a private field of its key, which no other code can see.
 *
 * Use it if the values lead back to their keys. In a WeakMap, such a value keeps all that it refers to alive until
 * the next full garbage collection, so a server would move each request's objects into long-lived memory.
 */
export function newPrivateSlot<Value>(): Pick<WeakMap<object, Value>, 'get'> & {
  add(key: object, value: Value): void;
} {
  // A frozen or sealed object may refuse even a private field.
  const ofSealedKeys = new WeakMap<object, Value>();

  return class Holder extends Existing {
    #value: Value | undefined;

    static get(key: object): Value | undefined {
      return #value in key ? key.#value : Object.isExtensible(key) ? undefined : ofSealedKeys.get(key);
    }

    /** The key must have no value yet. */
    static add(key: object, value: Value): void {
      if (Object.isExtensible(key)) new Holder(key).#value = value;
      else ofSealedKeys.set(key, value);
    }
  };
}
