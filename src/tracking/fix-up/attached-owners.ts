// Owned rows are always loaded with their owner, unless the owner was attached. Such an owner's stored rows are loaded
// just before a save that needs them: to number new rows after them, or to delete them if they were replaced.
import { isCollection } from '../../util/type-guards';
import { fromDbValue, type DbValue } from '../../values/db-value';
import { ambiguousOwnedObjects } from '../errors/tracking-errors';
import { isCopyingGetter } from '../objects/cached-collections';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { keyInRow, keyOfValue } from '../state/snapshot-value';
import type { NavigationFixer } from './navigation-fixer';
import { untrack, withOwnedEntries } from './untrack';

/** An owned object's number is often a shadow property. If another session stored or loaded the object, it is known. */
export function recallOwnedKey(identityMap: IdentityMap, entry: Entry): void {
  const row = identityMap.lastStoredRowOf(entry);
  const foreignKey = row && entry.foreignKeyOf(entry.type.ownership!);
  if (!foreignKey?.principal) return;
  const { principal, dependentSet, end } = foreignKey;
  if (principal.currentKeyAt(dependentSet!.end.slots) !== keyInRow(end.slots, row!)) return;
  for (const slot of entry.layout.shadowSlots) {
    const value = row![slot.index] as DbValue;
    if (!slot.property.isKey) continue;
    entry.write(slot, fromDbValue(slot.property, value));
    entry.rememberMember(slot, value);
  }
  foreignKey.key = entry.currentKeyAt(end.slots);
}

/** Records, for an owner that has just been attached, what each of its owned navigations holds. */
export function markOwnedRowsUnloaded(identityMap: IdentityMap, owner: Entry): void {
  for (const end of owner.layout.principalEnds) {
    if (!end.relationship.isOwnership) continue;
    const dependentSet = owner.dependentsAt(end);
    const keyless = dependentSet.entries().filter(({ isNew }) => isNew);
    dependentSet.unloadedOwnedRows = {
      value: dependentSet.readNavigation(),
      isReplaced: false,
      keylessContents: keyless.length > 0 ? contentsOf(keyless) : undefined,
      isNeededForSave: false,
      loaded: [],
    };
    identityMap.unloadedOwnedSets.add(dependentSet);
  }
}

/** Notices that the user has assigned a new value to an owned navigation of an attached owner. */
export function detectReplacedOwnedRows(dependentSet: DependentSet): void {
  const state = dependentSet.unloadedOwnedRows!;
  const value = dependentSet.readNavigation();
  // A getter that returns a copy, whether new or cached, only looks like a replacement.
  if (value === undefined || value === state.value || value !== dependentSet.readNavigation()) return;
  if (!isCollection(value) || !isCopyingGetter(dependentSet.holder!, dependentSet.navigation!)) {
    state.isReplaced = true;
  }
}

/** The attached owners whose stored owned rows the next save needs. Run fix-up first. */
export function ownersToLoad({ unloadedOwnedSets }: IdentityMap): Entry[] {
  const owners = new Set<Entry>();
  for (const dependentSet of unloadedOwnedSets) {
    const owner = dependentSet.principal!;
    const state = dependentSet.unloadedOwnedRows;
    if (!state || !owner.isTracked) unloadedOwnedSets.delete(dependentSet);
    else if (!owner.removedBy && (state.isReplaced || dependentSet.entries().some(({ isNew }) => isNew))) {
      state.isNeededForSave = true;
      owners.add(owner);
    }
  }
  return [...owners];
}

export function recordLoadedOwnedRow(foreignKey: ForeignKeyState): void {
  const dependentSet = foreignKey.dependentSet!;
  detectReplacedOwnedRows(dependentSet);
  dependentSet.unloadedOwnedRows!.loaded.push(foreignKey);
}

/** Decides what happens to the stored rows, once all of them are loaded. They stay, unless they were replaced. */
export function completeOwnedRows(fixer: NavigationFixer, dependentSet: DependentSet): void {
  detectReplacedOwnedRows(dependentSet);
  const state = dependentSet.unloadedOwnedRows!;
  const stored = state.loaded.map(({ dependent }) => dependent);
  const isAmbiguous = !state.isReplaced && state.keylessContents !== undefined && stored.length > 0;
  // Keyless objects that equal the stored rows are copies of them. They take their place, so nothing is stored twice.
  const areCopies = isAmbiguous && state.keylessContents === contentsOf(stored);
  if (isAmbiguous && !areCopies && state.isNeededForSave) {
    untrack(fixer, withOwnedEntries(stored));
    state.loaded.length = 0;
    state.isNeededForSave = false;
    throw ambiguousOwnedObjects(dependentSet.principal!, dependentSet.navigation!);
  }
  if (state.isReplaced || areCopies) state.loaded.forEach((foreignKey) => fixer.sever(foreignKey));
  dependentSet.unloadedOwnedRows = undefined;
}

/** The values of some owned objects, and of those that they own, as text that can be compared. Keys are left out. */
function contentsOf(entries: readonly Entry[]): string {
  const contents = entries.map((entry) => {
    const slots = entry.layout.slots.filter(({ property }) => !property.isKey && !property.isShadow);
    const values = slots.map((slot) => keyOfValue(slot, entry.currentValueAt(slot)) as string | undefined);
    const ownerships = entry.layout.principalEnds.filter(({ relationship }) => relationship.isOwnership);
    const owned = ownerships.map((end) => contentsOf(entry.dependentsAt(end).entries()));
    return [values.map((value) => (value === undefined ? null : String(value))), owned];
  });
  return JSON.stringify(contents);
}
