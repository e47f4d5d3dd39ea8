// `Object.assign(post, dto)` sets a member to `undefined` when the dto has no value for it. In a required relationship
// that would make an orphan, and delete a row by accident. So there, `undefined` means "unchanged", and is undone.
import { isMissing } from '../../util/type-guards';
import { INVALID } from '../../values/db-value';
import { setFromDatabase, setProperty, setReference } from '../objects/write-members';
import type { DependentSet, ForeignKeyState } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';

export function restoreUndefinedForeignKey(foreignKey: ForeignKeyState): void {
  if (!isProtected(foreignKey)) return;
  const { dependent, end, principal, dependentSet } = foreignKey;
  end.slots.forEach((slot, position) => {
    if (dependent.read(slot) !== undefined) return;
    const value = principal
      ? principal.currentValueAt(dependentSet!.end.slots[position]!)
      : dependent.original![slot.index];
    if (!isMissing(value) && value !== INVALID) setFromDatabase(dependent, slot, value);
  });
}

export function restoreUndefinedReference(foreignKey: ForeignKeyState): void {
  if (isProtected(foreignKey) && foreignKey.readReference() === undefined) {
    setReference(foreignKey, foreignKey.dependentSet);
  }
}

/** For a principal's navigation that is `undefined`. Returns whether it will be filled again, and so has lost nothing. */
export function restoreUndefinedDependents(fixer: NavigationFixer, dependentSet: DependentSet): boolean {
  if (dependentSet.readNavigation() !== undefined || !dependentSet.holder) return false;
  if (![...dependentSet.foreignKeys].some(isProtected)) return false;
  for (const { dependent } of dependentSet.foreignKeys) fixer.updateLater(dependentSet, dependent);
  return true;
}

/** An attached entity may have left out both the foreign key and the reference. Null in the reference is then an edit. */
export function detectClearedUnknownReference(foreignKey: ForeignKeyState): void {
  const { dependent, end, dependentSet } = foreignKey;
  if (foreignKey.readReference() === undefined) return;
  foreignKey.isUnknown = false;
  if (dependentSet || foreignKey.readReference() !== null) return;
  for (const slot of end.nullableSlots.length > 0 ? end.nullableSlots : end.slots) {
    if (dependent.read(slot) === undefined) setProperty(dependent, slot, null);
  }
}

function isProtected({ dependent, end, dependentSet }: ForeignKeyState): boolean {
  return end.relationship.isRequired && !dependent.isNew && dependentSet !== undefined;
}
