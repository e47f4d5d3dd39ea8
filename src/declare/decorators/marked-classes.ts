import { append } from '../../util/collections';
import type { EntityClass } from '../../util/entity-class';

/** A class marked `@Entity()`. */
interface MarkedClass {
  readonly reference: WeakRef<EntityClass>;
  /**
   * A strong reference. It stops a class that was imported only for its decorators from being
   * garbage-collected before a model is built.
   */
  keptAlive: EntityClass | undefined;
  isBuilt: boolean;
}

const marksByName = new Map<string, MarkedClass[]>();
const marksByClass = new WeakMap<EntityClass, MarkedClass>();

/**
 * Registers a class marked `@Entity()`. If a class of the same name was already built into a model, its file
 * has been reloaded, and the new class replaces it. If no model was built in between, both are kept, so that
 * `buildModel` reports the duplicate name.
 */
export function markClass(entityClass: EntityClass, name: string): void {
  if (marksByClass.has(entityClass)) return;
  if (marksByName.get(name)?.every((mark) => mark.isBuilt)) marksByName.delete(name);
  const mark: MarkedClass = { reference: new WeakRef(entityClass), keptAlive: entityClass, isBuilt: false };
  append(marksByName, name, mark);
  marksByClass.set(entityClass, mark);
}

/**
 * Returns every marked class. They are held strongly from now on, so that the next build finds the same
 * classes.
 */
export function takeMarkedClasses(): EntityClass[] {
  const classes: EntityClass[] = [];
  for (const mark of [...marksByName.values()].flat()) {
    mark.keptAlive = mark.reference.deref();
    mark.isBuilt = true;
    if (mark.keptAlive) classes.push(mark.keptAlive);
  }
  return classes;
}

/**
 * Drops the strong reference to a class that the user passed to a build, so that it can be garbage-collected
 * when the user drops it.
 */
export function releaseClass(entityClass: EntityClass): void {
  const mark = marksByClass.get(entityClass);
  if (!mark || mark.isBuilt) return;
  mark.isBuilt = true;
  mark.keptAlive = undefined;
}
