// One array or Set may be in several navigations, as after `second.posts = first.posts`. Editing it for one of them
// would look like the user's edit of the others. So a shared collection is copied before it is edited.
import type { NavigationBase } from '../../model';
import { isSet } from '../../util/type-guards';
import { newPrivateSlot } from './private-slot';

interface CollectionUse {
  holder: object;
  navigation: NavigationBase;
  isShared: boolean;
}

const uses = newPrivateSlot<CollectionUse>();
const navigationsWithSets = new WeakSet<NavigationBase>();

/** Records that a navigation holds this collection. Returns whether any other navigation has held it at the same time. */
export function recordCollection(collection: object, holder: object, navigation: NavigationBase): boolean {
  const use = uses.get(collection);
  if (!use) {
    uses.add(collection, { holder, navigation, isShared: false });
    if (!Array.isArray(collection) && isSet(collection)) navigationsWithSets.add(navigation);
    return false;
  }
  if (use.isShared || (use.holder === holder && use.navigation.name === navigation.name)) return use.isShared;
  use.isShared = use.navigation.getValue(use.holder) === collection;
  use.holder = holder;
  use.navigation = navigation;
  return use.isShared;
}

/** Without type metadata, the model cannot see that a member is declared as a `Set`. An object that held one shows it. */
export function newCollection(navigation: NavigationBase, items: unknown[]): unknown[] | Set<unknown> {
  return navigation.isSet || navigationsWithSets.has(navigation) ? new Set(items) : items;
}
