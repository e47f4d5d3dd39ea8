import { isMissing } from '../../common/values';
import { INVALID } from '../../model/db-value';
import type { EntityType, Key, Model, Relationship } from '../../model/model';
import { Entry } from './entry';
import { KeyIndex } from './key-index';
import { rowLayoutOf, type RelationshipEnd } from '../../model/row-layout';
import { Dependents } from './foreign-key-state';
import { keyInRow, type KeyValue, type SnapshotValue } from './snapshot-value';

/** The entries of one unit of work, by object and by key. */
export class IdentityMap {
  readonly entries = new Map<object, Entry>();
  /** The entry of the row that an owned object was last seen in. */
  readonly inlineOwners = new WeakMap<object, Entry>();
  /** Apart from the new ones, since one save may delete a row and insert another with its key. */
  readonly storedByKey = new KeyIndex<Key, Entry>();
  readonly newByKey = new KeyIndex<Key, Entry>();
  readonly awaiting = new KeyIndex<Relationship, Dependents>();
  fixUpCount = 0;

  constructor(readonly model: Model) {}

  addEntry(type: EntityType, entity: object): Entry {
    const entry = new Entry(rowLayoutOf(type), entity);
    this.entries.set(entity, entry);
    return entry;
  }

  /** Tracks an object that no call has named yet, as a new entity. */
  discover(type: EntityType, entity: object): Entry {
    const entry = this.addEntry(type, entity);
    entry.isImplicit = true;
    const discriminator = type.discriminator && entry.layout.slotOf(type.discriminator);
    if (discriminator && isMissing(entry.read(discriminator))) {
      entry.write(discriminator, type.discriminatorValue);
    }
    return entry;
  }

  markStored(entry: Entry, row: readonly SnapshotValue[]): void {
    this.dropNewKeys(entry);
    entry.original = row;
    entry.isImplicit = false;
    for (const { source, slots } of entry.layout.keys) {
      this.storedByKey.set(source, keyInRow(slots, row), entry);
    }
  }

  setNewKeys(entry: Entry, values: readonly KeyValue[] | undefined): void {
    this.dropNewKeys(entry);
    entry.newKeys = values;
    values?.forEach((value, position) => {
      if (value !== INVALID) this.newByKey.set(entry.layout.keys[position]!.source, value, entry);
    });
  }

  dropNewKeys(entry: Entry): void {
    entry.newKeys?.forEach((value, position) =>
      this.newByKey.delete(entry.layout.keys[position]!.source, value, entry),
    );
    entry.newKeys = undefined;
  }

  forget(entry: Entry): void {
    const { entity, original, layout } = entry;
    this.entries.delete(entity);
    this.dropNewKeys(entry);
    if (!original) return;
    for (const { source, slots } of layout.keys) {
      this.storedByKey.delete(source, keyInRow(slots, original), entry);
    }
  }

  /** The entity that has the key once the pending changes are saved, or else the removed one that had it. */
  findByKey(key: Key, value: KeyValue): Entry | undefined {
    const stored = this.storedByKey.get(key, value);
    return stored && !stored.removedBy ? stored : (this.newByKey.get(key, value) ?? stored);
  }

  /** The group that a foreign key's value puts a dependent in. */
  dependentsOfKey(end: RelationshipEnd, value: KeyValue): Dependents | undefined {
    if (value === undefined) return undefined;
    const { relationship, principalKey } = end;
    const principal = this.findByKey(principalKey, value);
    const principalEnd = principal?.layout.principalEndOf(relationship);
    if (principalEnd) return principal!.dependentsAt(principalEnd);

    const group = this.awaiting.get(relationship, value) ?? new Dependents(end, undefined, value);
    this.awaiting.set(relationship, value, group);
    return group;
  }
}
