import type { MemberSettings, Settings } from '../declare';
import { isClass, type EntityClass } from '../util/entity-class';
import { scalarTypeOfClass } from './scalar-types';

/** The result of calling a navigation's callback: a class, or else the value that it returned or threw. */
export type NavigationTarget =
  | { readonly class: EntityClass; readonly isInArray: boolean }
  | {
      readonly class: undefined;
      readonly given: unknown;
      readonly isInArray?: boolean;
      readonly thrown?: unknown;
    };

export function callTarget(callback: () => unknown): NavigationTarget {
  let given: unknown;
  try {
    given = callback();
  } catch (thrown) {
    return { class: undefined, given: undefined, thrown };
  }
  const isInArray = Array.isArray(given) && given.length === 1;
  const target = isInArray ? (given as unknown[])[0] : given;
  const isEntityClass = isClass(target) && !scalarTypeOfClass(target);
  return isEntityClass ? { class: target, isInArray } : { class: undefined, given: target, isInArray };
}

/**
 * Whether a member is a navigation. One whose reflected type is a class is not, if it was given a `type` or a
 * conversion. A rule such as `@IsArray()` does not count, because it also suits a navigation.
 */
export function isNavigation({ target, type }: Settings<MemberSettings>): boolean {
  if (target?.source !== 'reflected type') return target !== undefined;
  return !type || type.source === 'class-validator';
}

/** Detects `@Navigation(User)`. A class that was compiled to ES5 is a function with a capitalised name. */
export function isClassInPlaceOfCallback(callback: unknown): callback is EntityClass {
  return (
    isClass(callback) &&
    (/^class\b/.test(Function.prototype.toString.call(callback)) || /^\p{Lu}/u.test(callback.name))
  );
}
