import type { NavigationBase } from '../../model';
import { isEditableInPlace } from '../../tracking';
import { sameItems } from '../../util/collections';
import { isCollection } from '../../util/type-guards';

/**
 * Gives a collection the order that an include asked for. The tracker has put the loaded entities into it, but those
 * that it knew before are ahead of the others. The items that the include did not load end up last.
 */
export function putInOrder(navigation: NavigationBase, holder: object, loaded: readonly object[]): void {
  const collection = navigation.getValue(holder);
  if (!isCollection(collection)) return;
  const current = [...collection];
  const present = new Set(current);
  // An entity that the user has taken out stays out.
  const ordered = [...new Set([...loaded.filter((entity) => present.has(entity)), ...current])];
  if (sameItems(ordered, current)) return;
  const isArray = Array.isArray(collection);
  if (!isEditableInPlace(collection, holder, navigation)) {
    navigation.setValue(holder, isArray ? ordered : new Set(ordered));
  } else if (isArray) {
    collection.length = 0;
    for (const item of ordered) collection.push(item);
  } else {
    collection.clear();
    for (const item of ordered) collection.add(item);
  }
}
