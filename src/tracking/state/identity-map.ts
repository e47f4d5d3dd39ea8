import {
  rowLayoutOf,
  type EntityType,
  type Key,
  type Model,
  type Relationship,
  type RelationshipEnd,
  type RowLayout,
  type SkipNavigation,
} from '../../model';
import { isMissing } from '../../util/type-guards';
import { INVALID, type DbValue } from '../../values/db-value';
import { DependentSet, Entry, type NavigationContents } from './entry';
import { KeyIndex } from './key-index';
import { keyInRow, type KeyValue, type SnapshotValue } from './snapshot-value';
import { TrackedEntries } from './tracked-entries';

/** The stored rows of owned objects with a shadow key, for all sessions. The object itself cannot carry that key. */
const lastStoredRows = new WeakMap<object, { layout: RowLayout; row: readonly SnapshotValue[] }>();

/** One side of a link: a tracked entity, or the values of the key that the join row refers to. */
export type LinkEnd = Entry | DbValue[];

/** One pair from a call of `link` or `unlink`. */
export interface LinkRequest {
  readonly navigation: SkipNavigation;
  readonly source: LinkEnd;
  readonly target: LinkEnd;
  readonly isLinked: boolean;
}

/** What a merge has asked the next save to do for one entity, even if the entity's own row does not change. */
export interface VersionRequest {
  readonly comparesTokens: boolean;
  /** The version is raised if a dependent in one of these relationships is written. */
  readonly covered: readonly Relationship[];
}

/** The entries of one unit of work, by object and by key. */
export class IdentityMap {
  readonly entries = new TrackedEntries();
  /** For each embedded object, the entry whose row it was last seen in. */
  ownersOfEmbedded: WeakMap<object, Entry> | undefined;
  // Stored and new entities are listed separately, because one save may delete a row and insert another with its key.
  readonly storedByKey = new KeyIndex<Key, Entry>();
  readonly newByKey = new KeyIndex<Key, Entry>();
  /** The dependents whose principal is not loaded, by that principal's key. */
  readonly waitingDependents = new KeyIndex<Relationship, DependentSet>();
  /** The owned navigations of attached owners whose stored rows may not be loaded yet. */
  readonly unloadedOwnedSets = new Set<DependentSet>();
  /** Navigations that fix-up could not update, with the entries that it must still add or remove. */
  readonly failedUpdates = new Map<NavigationContents, Entry[]>();
  /** The calls of `link` and `unlink` that fix-up has not applied yet. */
  readonly linkRequests: LinkRequest[] = [];
  /** The join entities that stand for a linked or unlinked pair whose stored row, if there is one, is not loaded. */
  readonly placeholderJoins = new Map<Entry, SkipNavigation>();
  readonly versionRequests = new Map<Entry, VersionRequest>();
  /** The number of the latest fix-up pass. */
  lastPass = 0;

  constructor(readonly model: Model) {}

  addEntry(layout: RowLayout, entity: object): Entry {
    const entry = new Entry(layout, entity);
    this.entries.add(entry);
    return entry;
  }

  /** Tracks an object as a new entity. It counts as implicit until the user passes it to `add()`. */
  addImplicitEntry(type: EntityType, entity: object): Entry {
    const entry = this.addEntry(rowLayoutOf(type), entity);
    entry.isImplicit = true;
    const discriminator = type.discriminator && entry.layout.slotOf(type.discriminator);
    if (discriminator && isMissing(entry.read(discriminator))) {
      entry.write(discriminator, type.discriminatorValue);
    }
    return entry;
  }

  /** Records that the database has this row for the entry. */
  markStored(entry: Entry, row: readonly SnapshotValue[]): void {
    const { layout, entity } = entry;
    const isListed = entry.original !== undefined || entry.newKeys !== undefined;
    if (!isListed || !this.#isListedUnder(entry, row)) {
      if (isListed) this.#removeKeys(entry);
      for (let at = 0; at < layout.keys.length; at++) {
        const { source, slots } = layout.keys[at]!;
        this.storedByKey.set(source, keyInRow(slots, row), entry);
      }
    }
    if (entry.linkedThrough) this.placeholderJoins.delete(entry);
    entry.original = row;
    entry.isImplicit = false;
    if (layout.type.isOwned && layout.shadowSlots.length > 0) lastStoredRows.set(entity, { layout, row });
  }

  /** An update leaves the keys as they are. Taking them out of a large Map and putting them back would be slow. */
  #isListedUnder(entry: Entry, row: readonly SnapshotValue[]): boolean {
    if (!entry.original || entry.newKeys) return false;
    return entry.layout.keys.every(
      ({ source, slots }) => this.storedByKey.get(source, keyInRow(slots, row)) === entry,
    );
  }

  /** Records that the database no longer has the entry's row, although the entity is to be saved. */
  markNew(entry: Entry): void {
    if (entry.isNew) return;
    this.#removeKeys(entry);
    entry.original = undefined;
    entry.isAttached = false;
    for (const foreignKey of entry.foreignKeys) foreignKey.storedKey = undefined;
  }

  /** The row that an owned object had when any session last loaded or saved it. */
  lastStoredRowOf({ entity, layout }: Entry): readonly SnapshotValue[] | undefined {
    const last = lastStoredRows.get(entity);
    return last?.layout.type.name === layout.type.name && last.row.length === layout.slots.length
      ? last.row
      : undefined;
  }

  /** Lists a new entity under these values, one for each of its keys. */
  setNewKeys(entry: Entry, values: readonly KeyValue[] | undefined): void {
    this.removeNewKeys(entry);
    entry.newKeys = values;
    values?.forEach((value, position) => {
      if (value !== INVALID) this.newByKey.set(entry.layout.keys[position]!.source, value, entry);
    });
  }

  removeNewKeys(entry: Entry): void {
    entry.newKeys?.forEach((value, position) =>
      this.newByKey.delete(entry.layout.keys[position]!.source, value, entry),
    );
    entry.newKeys = undefined;
  }

  removeEntry(entry: Entry): void {
    entry.isTracked = false;
    this.entries.delete(entry);
    if (entry.linkedThrough) this.placeholderJoins.delete(entry);
    this.#removeKeys(entry);
  }

  removeEntries(entries: readonly Entry[]): void {
    const isEverything = entries.length === this.entries.size && entries.every(({ isTracked }) => isTracked);
    if (!isEverything) return entries.forEach((entry) => this.removeEntry(entry));
    // Emptying a Map is much quicker than deleting each of its items.
    for (const index of [this.entries, this.storedByKey, this.newByKey, this.placeholderJoins]) index.clear();
    entries.forEach((entry) => {
      entry.isTracked = false;
      entry.newKeys = undefined;
    });
  }

  #removeKeys(entry: Entry): void {
    const { original, layout } = entry;
    this.removeNewKeys(entry);
    if (!original) return;
    for (const { source, slots } of layout.keys) {
      this.storedByKey.delete(source, keyInRow(slots, original), entry);
    }
  }

  /** The entity that will have this key after the next save. If there is none, the removed entity that has it now. */
  findByKey(key: Key, value: KeyValue): Entry | undefined {
    const stored = this.storedByKey.get(key, value);
    return stored && !stored.removedBy ? stored : (this.newByKey.get(key, value) ?? stored);
  }

  /** The set that a dependent belongs in when its foreign key has this value. */
  dependentsOfKey(end: RelationshipEnd, value: KeyValue): DependentSet | undefined {
    if (value === undefined) return undefined;
    const { relationship, principalKey } = end;
    const principal = this.findByKey(principalKey, value);
    const principalEnd = principal?.layout.principalEndOf(relationship);
    if (principalEnd) return principal!.dependentsAt(principalEnd);

    let waiting = this.waitingDependents.get(relationship, value);
    if (!waiting) {
      waiting = new DependentSet(end, undefined, value);
      this.waitingDependents.set(relationship, value, waiting);
    }
    return waiting;
  }
}
