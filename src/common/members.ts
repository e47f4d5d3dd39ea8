type Members = Record<string, unknown>;

// A member may be called `__proto__`, `constructor` or `toString`. What every object inherits under such a
// name is not its value, and a plain assignment to `__proto__` would change the object's class.
const INHERITED_NAMES = new Set(Object.getOwnPropertyNames(Object.prototype));

export function readMember(entity: object, name: string): unknown {
  const value = (entity as Members)[name];
  const mayBeInherited = typeof value === 'function' || name === '__proto__';
  return mayBeInherited && INHERITED_NAMES.has(name) && !Object.hasOwn(entity, name) ? undefined : value;
}

export function writeMember(entity: object, name: string, value: unknown): void {
  if (name !== '__proto__') (entity as Members)[name] = value;
  else Object.defineProperty(entity, name, { value, writable: true, enumerable: true, configurable: true });
}

/** An object's class, even if it has a member called `constructor`. */
export function classOf(entity: object): unknown {
  return (Object.getPrototypeOf(entity) as { constructor?: unknown } | null)?.constructor;
}
