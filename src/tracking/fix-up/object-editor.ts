import type { ColumnSlot, EntityType, NavigationBase, Property } from '../../model';
import { readMember, writeMember } from '../../util/members';
import { isCollection, isSet } from '../../util/type-guards';
import { INVALID, sameDbValue, type DbValue } from '../../values/db-value';
import { instantiate } from '../objects/instantiate';
import { newCollection } from '../objects/shared-collections';
import { setFromDatabase, setNavigation } from '../objects/write-members';
import type { Entry } from '../state/entry';
import { isEditableInPlace } from './navigation-values';

/** Edits objects on the user's behalf, as the user's own code would, and can undo all of its edits. */
export class ObjectEditor {
  readonly #undoSteps: (() => void)[] = [];

  create(type: EntityType): object {
    return instantiate(type);
  }

  setMember(object: object, { name }: Property, value: unknown): void {
    const former = readMember(object, name);
    writeMember(object, name, value);
    this.#undoSteps.push(() => writeMember(object, name, former));
  }

  setReference(holder: object, navigation: NavigationBase, value: unknown): void {
    const former = navigation.getValue(holder);
    if (former === value) return;
    setNavigation(holder, navigation, value);
    this.#undoSteps.push(() => navigation.setValue(holder, former));
  }

  setItems(holder: object, navigation: NavigationBase, items: readonly object[]): void {
    const collection = navigation.getValue(holder);
    if (!isCollection(collection)) {
      return this.setReference(holder, navigation, newCollection(navigation, [...items]));
    }
    if (!isEditableInPlace(collection, holder, navigation)) {
      return this.setReference(holder, navigation, isSet(collection) ? new Set(items) : [...items]);
    }
    const former = [...collection];
    this.#undoSteps.push(() => refill(collection, former));
    refill(collection, items);
  }

  /**
   * Makes the next save compare a concurrency token with `expected`, which the member holds already. If the loaded row
   * has another value, the row is written even if nothing else has changed, so that the save reports the conflict.
   */
  expectToken(entry: Entry, slot: ColumnSlot, expected: DbValue): void {
    const { original } = entry;
    if (!original || sameDbValue(original[slot.index], expected)) return;
    this.forceWrite(entry, slot);
    if (!slot.property.isRowVersion) entry.original = original.with(slot.index, expected);
    this.#undoSteps.push(() => (entry.original = original));
  }

  /** Gives a new entity the shadow values of the stored one that it replaces, except for the keys. */
  copyShadowValues(from: Entry, to: Entry): void {
    for (const slot of to.layout.shadowSlots) {
      const value = from.currentValueAt(slot);
      if (!slot.property.isKey && value !== undefined && value !== INVALID) setFromDatabase(to, slot, value);
    }
  }

  /** Has the next save write a slot even if it equals the snapshot. */
  forceWrite(entry: Entry, slot: ColumnSlot): void {
    if (entry.forcedSlots?.has(slot)) return;
    entry.forceWrite(slot);
    this.#undoSteps.push(() => entry.forcedSlots?.delete(slot));
  }

  undo(): void {
    for (const step of this.#undoSteps.splice(0).reverse()) {
      try {
        step();
      } catch {
        // A setter refuses the value that its member had before. The other edits can still be undone.
      }
    }
  }
}

function refill(collection: unknown[] | Set<unknown>, items: readonly unknown[]): void {
  if (Array.isArray(collection)) collection.length = 0;
  else collection.clear();
  for (const item of items) {
    if (Array.isArray(collection)) collection.push(item);
    else collection.add(item);
  }
}
