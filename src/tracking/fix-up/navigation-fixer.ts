import type { ColumnSlot, SkipNavigation } from '../../model';
import { append, newList } from '../../util/collections';
import { isMissing } from '../../util/type-guards';
import { INVALID } from '../../values/db-value';
import { setProperty, setReference, toMemberValue } from '../objects/write-members';
import type { DependentSet, Entry, ForeignKeyState, NavigationContents } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { keyInRow, type KeyValue } from '../state/snapshot-value';
import { updateNavigation, withoutEditing } from './navigation-values';

/**
 * One fix-up pass. It moves dependents between principals, and updates foreign keys, references and collections to
 * match. Collections are updated last, in `finish`, so that many moves cost only one loop over each collection.
 */
export class NavigationFixer {
  readonly pass: number;
  /** The entries that this pass has met and whose rows may need to be written. */
  readonly dirtyEntries = newList<Entry>();
  /** For each navigation that `finish` must update, the entries that have moved into it or out of it. */
  #pendingUpdates: Map<NavigationContents, Entry[]> | undefined;
  #changedJoinRows: Set<Entry> | undefined;

  /** Loading must edit nothing. So if `isLoading` is true, what a navigation's setter does to other members is undone. */
  constructor(
    readonly identityMap: IdentityMap,
    private readonly isLoading = false,
  ) {
    this.pass = ++identityMap.lastPass;
  }

  // Each of the next methods writes to the object first, and records the move afterwards. If a write throws, the move
  // is still a pending edit, and the next pass tries it again.

  /** Gives a dependent a tracked principal. */
  connect(foreignKey: ForeignKeyState, principal: Entry): void {
    const dependentSet = principal.dependentsOf(foreignKey.end.relationship);
    setReference(foreignKey, dependentSet);
    writePrincipalKey(foreignKey, dependentSet);
    this.moveTo(foreignKey, dependentSet);
    this.#rememberWrittenKey(foreignKey);
  }

  /** A shorter `connect`, for a new dependent that has had no principal and is in the principal's collection already. */
  connectNew(foreignKey: ForeignKeyState, dependentSet: DependentSet): void {
    setReference(foreignKey, dependentSet);
    const mustCopyKey = !areBothKeysUnset(foreignKey, dependentSet);
    if (mustCopyKey) writePrincipalKey(foreignKey, dependentSet);
    foreignKey.dependentSet = dependentSet;
    dependentSet.foreignKeys.add(foreignKey);
    if (mustCopyKey) this.#rememberWrittenKey(foreignKey);
  }

  /** Gives a dependent the principal that has this key. That principal need not be loaded. */
  connectByKey(foreignKey: ForeignKeyState, key: KeyValue): void {
    const dependentSet = this.identityMap.dependentsOfKey(foreignKey.end, key);
    this.#setReference(foreignKey, dependentSet);
    this.moveTo(foreignKey, dependentSet);
    foreignKey.key = key;
  }

  /** The same as `connectByKey`, except that a reference which the user has edited stays as it is, as a pending edit. */
  connectByKeyKeepingEdit(foreignKey: ForeignKeyState, key: KeyValue): void {
    if (!foreignKey.hasChangedReference) return this.connectByKey(foreignKey, key);
    this.moveTo(foreignKey, this.identityMap.dependentsOfKey(foreignKey.end, key));
    foreignKey.key = key;
  }

  /** Takes a dependent away from its principal, and gives it no other. */
  sever(foreignKey: ForeignKeyState): void {
    const { dependent, end } = foreignKey;
    setReference(foreignKey, undefined);
    for (const slot of end.nullableSlots) setProperty(dependent, slot, null);
    foreignKey.dependentSet?.recordSevered(foreignKey);
    this.moveTo(foreignKey, undefined);
    foreignKey.isSevered = end.relationship.isRequired;
    this.#rememberWrittenKey(foreignKey);
  }

  copyPrincipalKey(foreignKey: ForeignKeyState): void {
    writePrincipalKey(foreignKey, foreignKey.dependentSet!);
    this.#rememberWrittenKey(foreignKey);
  }

  /** Connects the tracked dependents whose foreign keys already refer to this entry. */
  connectWaitingDependents(entry: Entry): void {
    if (this.identityMap.waitingDependents.isUnused) return;
    for (const end of entry.layout.principalEnds) {
      const key = entry.original ? keyInRow(end.slots, entry.original) : entry.currentKeyAt(end.slots);
      const waiting = this.identityMap.waitingDependents.get(end.relationship, key);
      if (!waiting) continue;
      for (const foreignKey of waiting.foreignKeys) this.moveKeepingEdit(foreignKey, entry.dependentsAt(end));
    }
  }

  /** Moves a dependent that had no loaded principal. If the user has set its reference, that edit stays pending. */
  moveKeepingEdit(foreignKey: ForeignKeyState, dependentSet: DependentSet | undefined): void {
    if (isMissing(foreignKey.readReference())) this.#setReference(foreignKey, dependentSet);
    this.moveTo(foreignKey, dependentSet);
  }

  /** Moves a dependent to another set, and so between the principals' navigations. Its own members are not changed. */
  moveTo(foreignKey: ForeignKeyState, dependentSet: DependentSet | undefined): void {
    const { dependent, dependentSet: former } = foreignKey;
    foreignKey.isSevered = false;
    if (former === dependentSet) return;
    foreignKey.dependentSet = dependentSet;
    if (former) {
      former.foreignKeys.delete(foreignKey);
      if (former.principal) this.updateLater(former, dependent);
      else if (former.foreignKeys.size === 0) {
        this.identityMap.waitingDependents.delete(foreignKey.end.relationship, former.unloadedKey, former);
      }
    }
    dependentSet?.foreignKeys.add(foreignKey);
    if (dependentSet?.principal) this.updateLater(dependentSet, dependent);
    this.markDirty(dependent);
  }

  /** Has `finish` add the entry to the navigation, or remove it, whichever `contents` then says. */
  updateLater(contents: NavigationContents, entry: Entry): void {
    if (contents.navigation) {
      append((this.#pendingUpdates ??= new Map<NavigationContents, Entry[]>()), contents, entry);
    }
  }

  markDirty(entry: Entry): void {
    if (entry.dirtyInPass !== this.pass && !this.isLoading) this.dirtyEntries.push(entry);
    entry.dirtyInPass = this.pass;
    if (entry.layout.joinedNavigations.length > 0) (this.#changedJoinRows ??= new Set()).add(entry);
  }

  /** Updates the `SkipTargets` of the entities whose join rows have changed. */
  updateSkipTargets(): void {
    if (!this.#changedJoinRows) return;
    for (const join of this.#changedJoinRows) {
      this.#changedJoinRows.delete(join);
      join.layout.joinedNavigations.forEach((navigation, position) =>
        this.#updateJoinedPair(join, navigation, position),
      );
    }
  }

  /**
   * Updates the navigations. One that cannot be updated no longer matches the tracker's picture, and a scan would take
   * the difference for the user's edit. So it is recorded, and `retryFailedUpdates` must succeed before the next scan.
   */
  finish(): void {
    this.updateSkipTargets();
    if (!this.#pendingUpdates) return;
    const errors: unknown[] = [];
    this.#pendingUpdates.forEach((entries, contents) => {
      try {
        if (this.isLoading) withoutEditing(contents, () => updateNavigation(contents, entries));
        else updateNavigation(contents, entries);
      } catch (error) {
        errors.push(error);
        for (const entry of entries) append(this.identityMap.failedUpdates, contents, entry);
      }
    });
    this.#pendingUpdates = undefined;
    if (errors.length > 0) throw errors[0];
  }

  retryFailedUpdates(): void {
    const { failedUpdates } = this.identityMap;
    if (failedUpdates.size === 0) return;
    for (const [contents, moved] of failedUpdates) {
      if (contents.owner!.isTracked) updateNavigation(contents, moved);
      failedUpdates.delete(contents);
    }
  }

  #setReference(foreignKey: ForeignKeyState, dependentSet: DependentSet | undefined): void {
    setReference(foreignKey, dependentSet, this.isLoading ? foreignKey.dependent.layout.slots : undefined);
  }

  #updateJoinedPair(join: Entry, navigation: SkipNavigation, position: number): void {
    const source = join.foreignKeyOf(navigation.relationship)!.principal;
    const target = join.foreignKeyOf(navigation.targetRelationship)!.principal;
    const isJoined = source && target && !join.removedBy;
    const former = join.joinedPairs?.[position];
    if (isJoined && former?.targets.source === source && former.target === target) return;

    if (former) {
      const others = former.targets.joinsByTarget.get(former.target)!.filter((other) => other !== join);
      if (others.length > 0) former.targets.joinsByTarget.set(former.target, others);
      else former.targets.joinsByTarget.delete(former.target);
      this.updateLater(former.targets, former.target);
    }
    const pair = isJoined ? { targets: source.targetsOf(navigation), target } : undefined;
    (join.joinedPairs ??= [])[position] = pair;
    if (!pair) return;
    if (!join.isNew) this.#removeImplicitJoinRows(pair.targets.joinsByTarget.get(pair.target));
    append(pair.targets.joinsByTarget, pair.target, join);
    this.updateLater(pair.targets, pair.target);
  }

  /** A join row that fix-up created for a pair is not needed once the pair's stored join row is loaded. */
  #removeImplicitJoinRows(joins: readonly Entry[] = []): void {
    for (const join of joins.filter(({ isImplicit }) => isImplicit)) {
      join.removedBy = 'remove';
      this.markDirty(join);
    }
  }

  /** Without this, the next pass would take what fix-up wrote for the user's edit of this or an overlapping foreign key. */
  #rememberWrittenKey(foreignKey: ForeignKeyState): void {
    const { dependent } = foreignKey;
    foreignKey.key = dependent.currentKeyAt(foreignKey.end.slots);
    if (!foreignKey.end.isOverlapping) return;
    for (const other of dependent.foreignKeys) {
      if (other === foreignKey || !other.end.isOverlapping) continue;
      const key = dependent.currentKeyAt(other.end.slots);
      if (other.principal || other.isSevered) other.key = key;
      else if (key !== other.key) this.connectByKey(other, key);
    }
  }
}

/** Whether neither the foreign key nor the principal's key has a value yet, as in a new graph with generated keys. */
function areBothKeysUnset(
  { dependent, end, key }: ForeignKeyState,
  { principal, end: principalEnd }: DependentSet,
): boolean {
  const slot = end.slots[0]!;
  if (end.slots.length > 1 || key !== undefined || principal!.original || dependent.memberSnapshotAt(slot)) {
    return false;
  }
  return dependent.read(slot) === undefined && principal!.read(principalEnd.slots[0]!) === undefined;
}

/** The foreign key gets the principal's own database value, which may be more exact than the member's value. */
function writePrincipalKey(
  foreignKey: ForeignKeyState,
  { principal, end: principalEnd }: DependentSet,
): void {
  const { dependent, end } = foreignKey;
  for (let position = 0; position < end.slots.length; position++) {
    const slot = end.slots[position]!;
    const keySlot = principalEnd.slots[position]!;
    // A stored key is read from the snapshot, so that a mistaken edit of the key does not spread to the dependents.
    const stored = principal!.original?.[keySlot.index];
    const isStored = stored !== undefined && stored !== INVALID;
    const member = isStored ? toMemberValue(keySlot, stored) : (principal!.read(keySlot) ?? undefined);
    // If the principal has no value yet, keep the one that an overlapping foreign key has put into the slot.
    if (member === undefined && end.isOverlapping && isSetByOtherForeignKey(foreignKey, slot)) continue;
    if (dependent.read(slot) !== member) setProperty(dependent, slot, member);
    dependent.rememberMember(
      slot,
      isStored ? stored : member === undefined ? undefined : principal!.currentValueAt(keySlot),
    );
  }
}

function isSetByOtherForeignKey(foreignKey: ForeignKeyState, slot: ColumnSlot): boolean {
  return foreignKey.dependent.foreignKeys.some(
    (other) => other !== foreignKey && other.dependentSet && other.end.slots.includes(slot),
  );
}
