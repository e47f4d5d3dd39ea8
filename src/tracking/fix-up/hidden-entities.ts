// A getter may show less than its navigation holds, as `get posts() { return this.#posts.filter(isLive); }` does. An
// entity that it hides has not been taken out by the user, and must not become an orphan. To tell the two apart, the
// entity is put back through the setter for a moment. If the getter still does not show it, it is hidden.
import { succeeds } from '../../util/attempt';
import { accessorOf } from '../../util/members';
import { isCollection, isMissing, isSet } from '../../util/type-guards';
import { cachingGetter } from '../errors/accessor-errors';
import { mustUseSetter } from '../objects/cached-collections';
import { rememberValues } from '../objects/write-members';
import type { Entry, ForeignKeyState, NavigationContents } from '../state/entry';
import { hasLostEdits, itemsIn } from './navigation-values';

/** Of the entries that a navigation should hold but does not show, those that the user has taken out. */
export function withoutHidden(contents: NavigationContents, missing: readonly Entry[]): readonly Entry[] {
  const { navigation, holder, owner } = contents;
  if (missing.length === 0 || !holder) return missing;
  if (hasLostEdits(contents)) throw cachingGetter(navigation!);
  if (accessorOf(holder, navigation!.field ?? navigation!.name) !== 'getter-and-setter') return missing;
  const value = navigation!.getValue(holder);
  // A getter that returns the collection itself hides nothing, and neither does a reference to another entity.
  const mayHide = isCollection(value)
    ? value !== navigation!.getValue(holder) || mustUseSetter(holder, navigation!)
    : value === null;
  if (!mayHide) return missing;

  const restores = [owner!, ...contents.entries()].map((entry) => rememberValues(entry));
  const hidden = new Set<Entry>();
  if (succeeds(() => navigation!.setValue(holder, valueWith(value, missing)))) {
    const shown = new Set(itemsIn(navigation!, holder));
    // A getter that returns copies shows none of the entities themselves, but it does not hide them.
    const showsCopies = [...(itemsIn(navigation!, holder) ?? [])].some((item) => !shown.has(item));
    for (const entry of showsCopies ? [] : missing) if (!shown.has(entry.entity)) hidden.add(entry);
    navigation!.setValue(holder, valueWith(value, [...hidden]));
  }
  for (const restoreValues of restores) restoreValues();
  return missing.filter((entry) => !hidden.has(entry));
}

/** Whether a dependent's reference is empty only because its getter hides the principal. */
export function isPrincipalHidden(foreignKey: ForeignKeyState): boolean {
  const { dependent, end, dependentSet } = foreignKey;
  const navigation = end.relationship.dependentToPrincipal!;
  if (dependent.layout.navigationAccessors.get(navigation) !== 'getter-and-setter') return false;
  const [holder, principal, value] = [
    dependent.objectAt(end.rowObject),
    dependentSet?.holder,
    foreignKey.readReference(),
  ];
  if (!holder || !principal) return false;

  const restoreValues = rememberValues(dependent);
  if (!succeeds(() => navigation.setValue(holder, principal))) return false;
  const isHidden = isMissing(foreignKey.readReference());
  if (!isHidden) navigation.setValue(holder, value);
  restoreValues();
  return isHidden;
}

function valueWith(value: unknown, entries: readonly Entry[]): unknown {
  const entities = entries.map(({ entity }) => entity);
  if (!isCollection(value)) return entities[0] ?? null;
  return isSet(value) ? new Set([...value, ...entities]) : [...value, ...entities];
}
