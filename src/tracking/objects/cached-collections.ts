// A getter may return a cached copy of its collection, as `return (this.#copy ??= [...this.#posts])` does. It looks like
// the collection itself. But what relata puts into it is lost when the class makes a new copy, and would count as taken out.
import { withDerivedTypes, type NavigationBase } from '../../model';
import { succeeds } from '../../util/attempt';
import { getOrAdd } from '../../util/collections';
import { accessorOf, classOf, descriptorOf } from '../../util/members';
import { isSet } from '../../util/type-guards';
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
  const given = isSet(navigation.getValue(holder)) ? new Set() : [];
  let trial: object, before: unknown;
  try {
    trial = instantiate(type);
    before = navigation.getValue(trial);
  } catch {
    // With no trial, the setter is the safe way.
    return true;
  }
  if (!succeeds(() => navigation.setValue(trial, given))) return false;
  const after = navigation.getValue(trial);
  return after !== given && after !== before;
}

const COPYING_CODE = /\.\.\.|\.(slice|concat|filter|map|from|toSorted|toReversed)\(|new Set\([^)]/;

/** With no setter to try, only the getter's source can show that it makes a copy. */
export function isCopyingGetter(holder: object, navigation: NavigationBase): boolean {
  const descriptor = descriptorOf(holder, navigation.field ?? navigation.name) as
    { get?: object; set?: object } | undefined;
  return (
    descriptor?.get !== undefined &&
    !descriptor.set &&
    COPYING_CODE.test(Function.prototype.toString.call(descriptor.get))
  );
}
