import { append } from '../common/collections';
import type { EntityClass } from '../common/entity-class';

/** A class marked `@Entity()`. */
interface Mark {
  readonly reference: WeakRef<EntityClass>;
  /** Keeps a class that was imported only for its decorators until a model can take it. */
  keptAlive: EntityClass | undefined;
  isBuilt: boolean;
}

const marksByName = new Map<string, Mark[]>();
const marksByClass = new WeakMap<EntityClass, Mark>();

/**
 * A class marked with the name of one that was already built into a model is that class reloaded, and
 * replaces it. Two of one name with no build between them are both kept, for the build to report.
 */
export function markClass(entityClass: EntityClass, name: string): void {
  if (marksByClass.has(entityClass)) return;
  if (marksByName.get(name)?.every((mark) => mark.isBuilt)) marksByName.delete(name);
  const mark: Mark = { reference: new WeakRef(entityClass), keptAlive: entityClass, isBuilt: false };
  append(marksByName, name, mark);
  marksByClass.set(entityClass, mark);
}

/** Every marked class. They stay alive from here on, so that the next build finds the same ones. */
export function takeMarkedClasses(): EntityClass[] {
  const classes: EntityClass[] = [];
  for (const mark of [...marksByName.values()].flat()) {
    mark.keptAlive = mark.reference.deref();
    mark.isBuilt = true;
    if (mark.keptAlive) classes.push(mark.keptAlive);
  }
  return classes;
}

/** Lets go of a class that the user handed to a build: its own references decide how long it lives. */
export function releaseClass(entityClass: EntityClass): void {
  const mark = marksByClass.get(entityClass);
  if (!mark || mark.isBuilt) return;
  mark.isBuilt = true;
  mark.keptAlive = undefined;
}
