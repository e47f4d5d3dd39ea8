// A getter may return a cached copy of its collection, as `return (this.#copy ??= [...this.#posts])` does. It looks like
// the collection itself. But what relata puts into it is lost when the class makes a new copy, and would count as taken out.
import { withDerivedTypes, type NavigationBase } from '../../model';
import { succeeds } from '../../util/attempt';
import { getOrAdd } from '../../util/collections';
import { accessorOf, classOf, descriptorOf } from '../../util/members';
import { isCollection, isSet } from '../../util/type-guards';
import { instantiate } from './instantiate';

const answers = new WeakMap<NavigationBase, WeakMap<object, boolean>>();

/** Whether the getter may show a copy of what the setter was given, so that the collection must be edited through the setter. */
export function mustUseSetter(holder: object, navigation: NavigationBase): boolean {
  const byClass = getOrAdd(answers, navigation, newAnswers);
  const prototype = (Object.getPrototypeOf(holder) ?? Object.prototype) as object;
  let answer = byClass.get(prototype);
  if (answer === undefined) byClass.set(prototype, (answer = showsOtherCollection(holder, navigation)));
  return answer;
}

function newAnswers(): WeakMap<object, boolean> {
  return new WeakMap();
}

/** Tries the accessors on a new object. Its collection is the real one if the setter keeps what it gets, or refills its own. */
function showsOtherCollection(holder: object, navigation: NavigationBase): boolean {
  if (accessorOf(holder, navigation.field ?? navigation.name) !== 'getter-and-setter') return false;
  const { declaringType } = navigation;
  const type =
    withDerivedTypes(declaringType).find((each) => each.class === classOf(holder)) ?? declaringType;
  const holdsSet = isSet(navigation.getValue(holder));
  const given = holdsSet ? new Set() : [];
  let trial: object, before: unknown;
  try {
    trial = instantiate(type);
    before = navigation.getValue(trial);
  } catch {
    // With no trial, the setter is the safe way.
    return true;
  }
  // A setter that only adds could never take an entity out.
  succeeds(() => {
    const items = [instantiate(navigation.target)];
    navigation.setValue(trial, holdsSet ? new Set(items) : items);
  });
  if (!succeeds(() => navigation.setValue(trial, given))) return false;
  const after = navigation.getValue(trial);
  return after !== given && after !== before && isCollection(after) && [...after].length === 0;
}

const COPYING_CODE = /\.\.\.|\.(slice|concat|filter|map|from|toSorted|toReversed)\(|new Set\([^)]/;

/** Where trying the accessors cannot tell, the getter's source may show that it makes a copy. */
export function isCopyingGetter(holder: object, navigation: NavigationBase): boolean {
  return COPYING_CODE.test(descriptorOf(holder, navigation.field ?? navigation.name)?.get?.toString() ?? '');
}
