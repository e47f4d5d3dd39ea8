// A program may replace a loaded child with a new object that has the same key, as in `blog.posts = dtos.map(toPost)`.
// Deleting the row and inserting it again would delete its dependents too. So the copy takes over the row instead.
import type { ColumnSlot, NavigationBase } from '../../model';
import { isMissing } from '../../util/type-guards';
import { INVALID } from '../../values/db-value';
import { setFromDatabase } from '../objects/write-members';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import { untrack } from './untrack';

/** Returns whether any copy took over. If so, run fix-up again: the original's children may have been displaced too. */
export function letCopiesTakeOver(fixer: NavigationFixer): boolean {
  if (fixer.identityMap.newByKey.isUnused) return false;
  const copies = fixer.dirtyEntries.filter((entry) => storedTwinOf(fixer, entry));
  if (copies.length === 0) return false;
  const twins = new Map<Entry, Entry>();
  for (const copy of copies) {
    const original = storedTwinOf(fixer, copy)!;
    if (hasTakenPlaceOf(copy, original)) twins.set(copy, original).set(original, copy);
  }
  for (const copy of copies) followOriginal(fixer, copy, twins);
  const successors = copies.filter((copy) => tryToTakeOver(fixer, copy, twins));
  fixer.updateSkipTargets();
  for (const copy of successors) removeRepeatedJoinRows(fixer, copy);
  return successors.length > 0;
}

/** For each original its copy, and for each copy its original. */
type Twins = ReadonlyMap<Entry, Entry>;

/** Shallow copies of a principal and its dependent each refer to the other's original. This connects the two copies. */
function followOriginal(fixer: NavigationFixer, copy: Entry, twins: Twins): void {
  storedTwinOf(fixer, copy)!.foreignKeys.forEach(({ principal }, at) => {
    const foreignKey = copy.foreignKeys[at]!;
    const refersToTwin = foreignKey.principal && twins.get(foreignKey.principal) === principal;
    if (principal?.isNew && refersToTwin) fixer.connect(foreignKey, principal);
  });
}

/** Copies of both sides of a pair have each made a join row for it, beside the stored one. */
function removeRepeatedJoinRows(fixer: NavigationFixer, copy: Entry): void {
  for (const navigation of copy.layout.skipNavigations) {
    for (const joins of copy.targetsOf(navigation).joinsByTarget.values()) {
      const live = joins.filter(({ removedBy }) => !removedBy);
      const kept = live.find(({ isImplicit }) => !isImplicit) ?? live[0];
      for (const join of live.filter((each) => each !== kept && each.isImplicit)) {
        join.removedBy = 'remove';
        fixer.markDirty(join);
      }
    }
  }
}

/** The stored entity with a new entity's primary key. An owned object has no identity, so it is simply replaced. */
function storedTwinOf({ identityMap }: NavigationFixer, entry: Entry): Entry | undefined {
  if (!entry.newKeys || entry.removedBy || entry.type.isOwned) return undefined;
  const twin = identityMap.storedByKey.get(entry.layout.primaryKey.source, entry.newKeys[0]);
  return twin?.layout === entry.layout && !twin.removedBy ? twin : undefined;
}

function hasTakenPlaceOf(copy: Entry, original: Entry): boolean {
  return original.foreignKeys.some((foreignKey, at) => isDisplaced(foreignKey, copy.foreignKeys[at]!));
}

function tryToTakeOver(fixer: NavigationFixer, copy: Entry, twins: Twins): boolean {
  const original = storedTwinOf(fixer, copy);
  if (!original || !hasTakenPlaceOf(copy, original)) return false;
  const { identityMap } = fixer;
  identityMap.removeEntry(original);
  identityMap.markStored(copy, original.original!);
  copy.isAttached = original.isAttached;
  takeOverForcedWrites(original, copy);
  original.foreignKeys.forEach((foreignKey, at) =>
    takeOverPrincipal(fixer, foreignKey, copy.foreignKeys[at]!),
  );
  for (const slot of copy.layout.slots) takeOverValue(original, copy, slot);
  for (const foreignKey of copy.foreignKeys) foreignKey.key = copy.currentKeyAt(foreignKey.end.slots);
  for (const dependentSet of original.dependentSets) takeOverDependents(fixer, dependentSet, copy, twins);
  untrack(fixer, [original]);
  return true;
}

/** Whether the original has lost its principal in a relationship in which the copy has one. */
function isDisplaced(original: ForeignKeyState, copy: ForeignKeyState): boolean {
  if (!copy.dependentSet || copy.principal?.removedBy) return false;
  if (!original.dependentSet) return original.storedKey !== undefined || original.isSevered;
  // A removed principal that is added again under its key is a delete and an insert, and so are its dependents.
  const isReinserted = copy.principal?.isNew && copy.key === original.key;
  return original.principal?.removedBy !== undefined && !isReinserted;
}

/** An attached original may differ from its row, so every value that the copy has is written. */
function takeOverForcedWrites(original: Entry, copy: Entry): void {
  for (const slot of copy.layout.writableSlots) {
    const { isRowVersion, isForeignKey } = slot.property;
    const isAssigned = original.isAttached && !isRowVersion && !isForeignKey && copy.read(slot) !== undefined;
    if (isAssigned || original.forcedSlots?.has(slot)) copy.forceWrite(slot);
  }
}

/** A relationship about which the copy says nothing stays as the original had it. */
function takeOverPrincipal(fixer: NavigationFixer, original: ForeignKeyState, copy: ForeignKeyState): void {
  const { dependent, end } = copy;
  copy.storedKey = original.storedKey;
  // A reference to a principal that is not loaded is null too, so that null says nothing.
  const hasLostReference = original.principal !== undefined && copy.readReference() === null;
  const isCleared = hasLostReference || end.slots.some((slot) => dependent.read(slot) === null);
  if (copy.dependentSet) return;
  if (isCleared || !original.dependentSet) {
    if (original.storedKey !== undefined) fixer.sever(copy);
  } else if (original.principal) fixer.connect(copy, original.principal);
  else fixer.connectByKey(copy, original.key);
}

/** `undefined` clears an ordinary nullable member, as it does on any entity. Every other member keeps its value. */
function takeOverValue(original: Entry, copy: Entry, slot: ColumnSlot): void {
  const { isNullable, isShadow, isForeignKey, isConcurrencyToken, generation, computedColumnSql } =
    slot.property;
  const isOrdinary = isNullable && !isShadow && !isForeignKey && !isConcurrencyToken && !generation;
  const isKept = computedColumnSql !== undefined || (copy.read(slot) === undefined && !isOrdinary);
  const value = original.currentValueAt(slot);
  if (isKept && value !== undefined && value !== INVALID) setFromDatabase(copy, slot, value);
  else if (!copy.memberSnapshotAt(slot)) copy.setMemberSnapshot(slot, original.memberSnapshotAt(slot));
}

/**
 * An empty navigation on the copy may be only the class's initializer, so the original's dependents move to the copy.
 * If the copy's navigation holds something, it lists all the dependents, and those that it leaves out are severed.
 */
function takeOverDependents(fixer: NavigationFixer, original: DependentSet, copy: Entry, twins: Twins): void {
  const { relationship } = original.end;
  const dependentSet = copy.dependentsAt(original.end);
  const isListed = dependentSet.navigation !== undefined && dependentSet.foreignKeys.size > 0;
  const skipNavigation = copy.layout.skipNavigations.find((each) => each.relationship === relationship);
  const listedTargets = skipNavigation && itemsOf(skipNavigation, copy);
  if (original.unloadedOwnedRows) {
    dependentSet.unloadedOwnedRows = { ...original.unloadedOwnedRows, value: dependentSet.readNavigation() };
    dependentSet.unloadedOwnedRows.isReplaced ||= isListed;
    fixer.identityMap.unloadedOwnedSets.add(dependentSet);
  }
  for (const foreignKey of [...original.foreignKeys]) {
    const { dependent } = foreignKey;
    if (listedTargets?.size) {
      const target = dependent.foreignKeyOf(skipNavigation!.targetRelationship)!.principal;
      const isLeftOut =
        target && ![target, twins.get(target)].some((each) => each && listedTargets.has(each.entity));
      if (isLeftOut) dependent.removedBy ??= skipNavigation;
      else if (typeof dependent.removedBy === 'object') dependent.removedBy = undefined;
      fixer.connect(foreignKey, copy);
    } else if (isListed) fixer.sever(foreignKey);
    else fixer.connect(foreignKey, copy);
  }
}

function itemsOf(navigation: NavigationBase, { entity }: Entry): Set<unknown> {
  const value = navigation.getValue(entity);
  return new Set(isMissing(value) ? [] : (value as Iterable<unknown>));
}
