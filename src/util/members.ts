export type Members = Record<string, unknown>;

export type Accessor = 'getter' | 'getter-and-setter';

// An entity may have a member called `__proto__`, `constructor` or `toString`. Reading such a member must not
// return what every object inherits from Object.prototype, and writing `__proto__` must not change the
// object's class.
const INHERITED_NAMES = new Set(Object.getOwnPropertyNames(Object.prototype));

/** Whether `entity[name]` is enough to read and write the member, without `readMember` and `writeMember`. */
export function isOrdinaryName(name: string): boolean {
  return !INHERITED_NAMES.has(name);
}

export function readMember(entity: object, name: string): unknown {
  const value = (entity as Members)[name];
  const mayBeInherited = typeof value === 'function' || name === '__proto__';
  return mayBeInherited && INHERITED_NAMES.has(name) && !Object.hasOwn(entity, name) ? undefined : value;
}

export function writeMember(entity: object, name: string, value: unknown): void {
  if (name !== '__proto__') (entity as Members)[name] = value;
  else Object.defineProperty(entity, name, { value, writable: true, enumerable: true, configurable: true });
}

/** What an object, or one of its prototypes, defines for a member. `undefined` for an ordinary field. */
export function accessorOf(object: object | null, name: string): Accessor | undefined {
  const descriptor = descriptorOf(object, name);
  return descriptor?.set ? 'getter-and-setter' : descriptor?.get && 'getter';
}

export function descriptorOf(object: object | null, name: string): PropertyDescriptor | undefined {
  for (let holder = object; holder; holder = Object.getPrototypeOf(holder) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, name);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** An object's class, even if it has a member called `constructor`. */
export function classOf(entity: object): unknown {
  return (Object.getPrototypeOf(entity) as { constructor?: unknown } | null)?.constructor;
}
