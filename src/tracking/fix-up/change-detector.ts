import { isKindOf, type NavigationBase, type RelationshipEnd, type SkipNavigation } from '../../model';
import { newList } from '../../util/collections';
import { readMember } from '../../util/members';
import { isMissing } from '../../util/type-guards';
import { undecoratedMember } from '../errors/tracking-errors';
import { recordCollection } from '../objects/shared-collections';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { removeRepeatedItems } from './array-index';
import { detectReplacedOwnedRows } from './attached-owners';
import { areUnchangedCopies } from './copied-items';
import { connectEmbeddedObjects, detectReplacedObjects } from './embedded-objects';
import { typeOfItem } from './entity-type-of';
import type { ForeignKeyEdit } from './foreign-key-edits';
import { isPrincipalHidden, withoutHidden } from './hidden-entities';
import type { SkipNavigationEdit } from './join-rows';
import type { NavigationFixer } from './navigation-fixer';
import { itemsIn } from './navigation-values';
import { refuseRepeatedItems, untrackIfMoved } from './owned-rows';
import {
  detectClearedUnknownReference,
  restoreUndefinedDependents,
  restoreUndefinedForeignKey,
  restoreUndefinedReference,
} from './undefined-members';

/**
 * Finds the user's edits by comparing objects with their entries, and tracks the new objects that it meets.
 * It only reports the edits. They are applied afterwards, once it is clear that they do not contradict each other.
 */
export class ChangeDetector {
  readonly foreignKeyEdits = new Map<ForeignKeyState, ForeignKeyEdit>();
  readonly skipNavigationEdits: SkipNavigationEdit[] = [];
  /**
   * New dependents that are in a collection and have had no principal so far, as most of a new graph is. Each needs
   * only to be connected to `foundIn`, unless it is in `foreignKeyEdits` too.
   */
  readonly newDependents = newList<ForeignKeyState>();
  /** The entries to scan: those that it started from, and those that their edits involve. */
  readonly #queue: Entry[];
  readonly #identityMap: IdentityMap;
  readonly #pass: number;

  /** `start` lists no entry twice. The detector takes the array over, and adds to it. */
  constructor(
    private readonly fixer: NavigationFixer,
    start: Entry[],
    rowsOnly: readonly Entry[],
  ) {
    this.#identityMap = fixer.identityMap;
    this.#pass = fixer.pass;
    this.#queue = start;
    for (let at = 0; at < start.length; at++) start[at]!.queuedInPass = fixer.pass;
    rowsOnly.forEach((entry) => this.#enqueueRow(entry));
    for (let at = 0; at < this.#queue.length; at++) this.#scan(this.#queue[at]!);
  }

  /** Queues a scan of the entry's own row and of its collections. */
  #enqueue(entry: Entry): Entry {
    if (entry.queuedInPass !== this.#pass) this.#queue.push(entry);
    entry.queuedInPass = this.#pass;
    return entry;
  }

  /** Queues a scan of the entry's own row, but not of its collections, which may be long. */
  #enqueueRow(entry: Entry): void {
    if (entry.queuedInPass !== this.#pass && entry.scannedInPass !== this.#pass) this.#queue.push(entry);
  }

  /** A new principal's key may have changed. */
  #enqueueRowIfNew(entry: Entry): Entry {
    if (entry.isNew) this.#enqueueRow(entry);
    return entry;
  }

  #scan(entry: Entry): void {
    if (entry.scannedInPass !== this.#pass) this.#scanRow(entry);
    if (entry.queuedInPass !== this.#pass) return;
    const { principalEnds, skipNavigations } = entry.layout;
    for (let at = 0; at < principalEnds.length; at++) this.#scanDependents(entry, principalEnds[at]!);
    for (let at = 0; at < skipNavigations.length; at++) this.#scanSkipNavigation(entry, skipNavigations[at]!);
  }

  #scanRow(entry: Entry): void {
    const { layout, foreignKeys } = entry;
    entry.scannedInPass = this.#pass;
    if (layout.shadowSlots.length > 0) refuseUndecoratedMembers(entry);
    if (layout.embeddedObjects.length > 0) {
      detectReplacedObjects(this.fixer, entry);
      connectEmbeddedObjects(this.#identityMap, entry);
    }
    if (entry.isAttached) {
      entry.forceReplacedObjects();
      foreignKeys.filter(({ isUnknown }) => isUnknown).forEach(detectClearedUnknownReference);
    }
    const isUnchanged = entry.original !== undefined && !entry.removedBy && !entry.hasChangedValues();
    if (!isUnchanged) this.fixer.markDirty(entry);
    for (let at = 0; at < foreignKeys.length; at++) this.#scanForeignKey(foreignKeys[at]!, isUnchanged);
  }

  #scanForeignKey(foreignKey: ForeignKeyState, isRowUnchanged: boolean): void {
    const principal = foreignKey.dependentSet?.principal;
    if (foreignKey.isSevered || (principal && !principal.original)) {
      this.fixer.markDirty(foreignKey.dependent);
    }
    // The comparison with the snapshot has already shown that such a foreign key still has its stored value.
    if (!isRowUnchanged || foreignKey.key !== foreignKey.storedKey) this.#compareKey(foreignKey);
    if (foreignKey.hasChangedReference) this.#noteChangedReference(foreignKey);
  }

  #compareKey(foreignKey: ForeignKeyState): void {
    const { dependent, end } = foreignKey;
    let key = dependent.currentKeyAt(end.slots);
    if (key === undefined && foreignKey.key !== undefined) {
      restoreUndefinedForeignKey(foreignKey);
      key = dependent.currentKeyAt(end.slots);
    }
    if (key !== foreignKey.key) this.#editOf(foreignKey).newKey = key;
  }

  #noteChangedReference(foreignKey: ForeignKeyState): void {
    restoreUndefinedReference(foreignKey);
    if (!foreignKey.hasChangedReference) return;
    const value = foreignKey.readReference();
    if (isMissing(value) && isPrincipalHidden(foreignKey)) return;
    const edit = this.#editOf(foreignKey);
    const navigation = foreignKey.end.relationship.dependentToPrincipal!;
    // A reference to an owned object is not followed, because only its owner's navigation tells its type.
    if (!isMissing(value) && !navigation.target.isOwned) {
      edit.newReference = this.#enqueueRowIfNew(this.#entryOf(navigation, value));
    }
  }

  #scanDependents(principal: Entry, end: RelationshipEnd): void {
    const { relationship } = end;
    const navigation = relationship.principalToDependent;
    if (!navigation) return;
    const holder = principal.objectAt(end.rowObject);
    const items = holder && itemsIn(navigation, holder);
    // A missing collection means "not loaded". Owned collections are always loaded, so there null means "empty".
    if (!items && !relationship.isOwnership) return;
    if (items && navigation.isCollection) recordCollection(items, holder, navigation);
    const known = principal.findDependentsAt(end);
    if (known?.unloadedOwnedRows) detectReplacedOwnedRows(known);
    if (holdsExactly(items, known) || (known && restoreUndefinedDependents(this.fixer, known))) return;
    if (known && items && areUnchangedCopies(known, items)) return;

    removeRepeatedItems(items);
    if (relationship.isOwnership) refuseRepeatedItems(principal, relationship, items);
    const dependentSet = known ?? principal.dependentsAt(end);
    const list = Array.isArray(items) ? items : [...(items ?? [])];
    for (let at = 0; at < list.length; at++) {
      const item: unknown = list[at];
      if (relationship.isOwnership) untrackIfMoved(this.fixer, item, principal, relationship);
      this.#noteFound(this.#entryOf(navigation, item).foreignKeyOf(relationship)!, dependentSet);
    }
    if (dependentSet.foreignKeys.size > 0) this.#noteMissing(dependentSet);
  }

  /** Records an edit for each dependent that the scan has not found in its principal's navigation. */
  #noteMissing(dependentSet: DependentSet): void {
    const missing: Entry[] = [];
    for (const foreignKey of dependentSet.foreignKeys) {
      if (foreignKey.foundInPass === this.#pass) continue;
      const hasMoved = foreignKey.hasChangedReference && !isMissing(foreignKey.readReference());
      if (hasMoved) this.#editOf(foreignKey);
      else missing.push(foreignKey.dependent);
    }
    for (const dependent of withoutHidden(dependentSet, missing)) {
      this.#editOf(dependent.foreignKeyOf(dependentSet.end.relationship)!);
    }
  }

  /** Records that a dependent is in the navigation of `dependentSet`'s principal. */
  #noteFound(foreignKey: ForeignKeyState, dependentSet: DependentSet): void {
    if (foreignKey.dependentSet === dependentSet) {
      foreignKey.foundInPass = this.#pass;
    } else if (this.#needsNoEdit(foreignKey)) {
      foreignKey.foundInPass = this.#pass;
      foreignKey.foundIn = dependentSet;
      this.newDependents.push(foreignKey);
      this.#enqueue(foreignKey.dependent);
    } else {
      const edit = this.#editOf(foreignKey);
      edit.addedTo ??= dependentSet.principal;
      if (edit.addedTo !== dependentSet.principal) edit.alsoAddedTo = dependentSet.principal;
    }
  }

  #needsNoEdit(foreignKey: ForeignKeyState): boolean {
    const { dependent, dependentSet, isSevered, foundInPass, end } = foreignKey;
    const hasHadNoPrincipal =
      !dependent.original && !dependentSet && !isSevered && foundInPass !== this.#pass;
    const canConflict = end.isOverlapping || end.relationship.kind === 'one-to-one';
    return hasHadNoPrincipal && !canConflict && !this.foreignKeyEdits.has(foreignKey);
  }

  #scanSkipNavigation(source: Entry, navigation: SkipNavigation): void {
    const items = itemsIn(navigation, source.entity);
    if (!items) return;
    recordCollection(items, source.entity, navigation);
    const targets = source.targetsOf(navigation);
    if (holdsInOrder(items, targets.joinsByTarget)) return;

    removeRepeatedItems(items);
    const held = new Set<Entry>();
    for (const item of items) held.add(this.#entryOf(navigation, item));
    const added = [...held].filter((target) => !targets.has(target));
    const isAllKept = held.size - added.length === targets.joinsByTarget.size;
    const missing = isAllKept ? [] : targets.entries().filter((target) => !held.has(target));
    const removed = withoutHidden(targets, missing);
    for (const target of added) this.#enqueueRowIfNew(target);
    if (added.length > 0 || removed.length > 0) this.skipNavigationEdits.push({ targets, added, removed });
  }

  /** The entry of an object in a navigation. An untracked object is tracked as new. */
  #entryOf(navigation: NavigationBase, item: unknown): Entry {
    const known = this.#identityMap.entries.get(item as object);
    if (known && isKindOf(known.layout.type, navigation.target)) return known;
    const type = typeOfItem(this.#identityMap.model, navigation, item);
    return this.#enqueue(this.#identityMap.addImplicitEntry(type, item as object));
  }

  #editOf(foreignKey: ForeignKeyState): ForeignKeyEdit {
    let edit = this.foreignKeyEdits.get(foreignKey);
    if (edit) return edit;
    const isNewDependent = !foreignKey.dependentSet && foreignKey.foundInPass === this.#pass;
    edit = {
      foreignKey,
      newKey: undefined,
      newReference: undefined,
      addedTo: isNewDependent ? foreignKey.foundIn!.principal : undefined,
      alsoAddedTo: undefined,
    };
    this.foreignKeyEdits.set(foreignKey, edit);
    this.#enqueue(foreignKey.dependent);
    return edit;
  }
}

/** Most collections are not edited. Comparing them in order shows that, without looking up each item. */
function holdsExactly(items: unknown, dependentSet: DependentSet | undefined): boolean {
  if (!Array.isArray(items) || items.length !== (dependentSet?.foreignKeys.size ?? 0)) return false;
  if (items.length === 0) return true;
  let position = 0;
  for (let each = dependentSet!.foreignKeys.first; each; each = each.next) {
    if (items[position++] !== each.dependent.entity) return false;
  }
  return true;
}

/** The same as `holdsExactly`, for a skip navigation. */
function holdsInOrder(items: unknown, targets: ReadonlyMap<Entry, unknown>): boolean {
  if (!Array.isArray(items) || items.length !== targets.size) return false;
  let position = 0;
  for (const { entity } of targets.keys()) {
    if (items[position++] !== entity) return false;
  }
  return true;
}

/** The model cannot see a member that has no decorator, so it may have made a shadow property with the same name. */
function refuseUndecoratedMembers(entry: Entry): void {
  for (const { rowObject, property } of entry.layout.shadowSlots) {
    const holder = entry.objectAt(rowObject);
    if (holder && readMember(holder, property.name) !== undefined) {
      throw undecoratedMember(rowObject.type, property);
    }
  }
}
