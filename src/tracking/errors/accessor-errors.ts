// The wording of the TrackingErrors about navigations that have getters.
import { memberText, type NavigationBase } from '../../model';
import { TrackingError } from './errors';

export function useFieldAdvice({ declaringType, name }: NavigationBase): string {
  return `name the field behind it: builder.entity(${declaringType.name}).navigation('${name}').hasField('…').`;
}

export function copyingGetter(navigation: NavigationBase): TrackingError {
  const message =
    `The getter of ${memberText(navigation)} returns new copies of its entities on each call, so relata cannot track them. ` +
    `Return the entities themselves, or ${useFieldAdvice(navigation)}`;
  return new TrackingError('read-only-navigation', message);
}

export function cachingGetter(navigation: NavigationBase): TrackingError {
  const message =
    `The getter of ${memberText(navigation)} returns a copy of its collection, and its latest copy lacks entities that relata has loaded. ` +
    `Saving would take them to be removed. Give it a setter, or ${useFieldAdvice(navigation)}`;
  return new TrackingError('read-only-navigation', message);
}

export function throwingGetter(navigation: NavigationBase, cause: unknown): TrackingError {
  const message =
    `A row of ${navigation.declaringType.name} cannot be loaded, because the getter of ${memberText(navigation)} throws while it has no value. ` +
    `Let it return undefined, or ${useFieldAdvice(navigation)}`;
  return new TrackingError('unloadable-entity', message, { cause });
}
