/** A class whose instances relata maps. It may be abstract, and its constructor may take arguments. */
export type EntityClass<T extends object = object> = abstract new (...args: never) => T;

export function isClass(value: unknown): value is EntityClass {
  return typeof value === 'function' && typeof value.prototype === 'object' && value.prototype !== null;
}

export function hasBase(entityClass: EntityClass): boolean {
  return isClass(Object.getPrototypeOf(entityClass));
}

/** The class and every class that it extends, starting with the topmost base class. */
export function lineageOf(entityClass: EntityClass): EntityClass[] {
  const lineage: EntityClass[] = [];
  for (let current: unknown = entityClass; isClass(current); current = Object.getPrototypeOf(current)) {
    lineage.push(current);
  }
  return lineage.reverse();
}
