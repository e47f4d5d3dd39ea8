import { getOrAdd } from '../../common/collections';
import { readMember, writeMember } from '../../common/members';
import { isObject } from '../../common/values';
import { toDbValue } from '../../model/db-value';
import type { EntityType, Relationship, SkipNavigation } from '../../model/model';
import type { RelationshipEnd, RowLayout, RowObject, ColumnSlot } from '../../model/row-layout';
import { Dependents, ForeignKeyState, SkipTargets } from './foreign-key-state';
import { isUnchanged, keyOfValue, keyOfValues, type KeyValue, type SnapshotValue } from './snapshot-value';

const NO_DEPENDENTS: ReadonlyMap<RelationshipEnd, Dependents> = new Map();

/** All that the tracker knows of one row. */
export class Entry {
  /** The row as the database has it. A new entity has none. */
  original: readonly SnapshotValue[] | undefined;
  /** Who took the entity out: a call of `remove`, or a skip navigation that lost the join row's target. */
  removedBy: 'remove' | SkipNavigation | undefined;
  /** Whether it is new, and tracked only because something else led to it. */
  isImplicit = false;
  /** For a new entity, the values under which it can be found, one for each of its keys. */
  newKeys: readonly KeyValue[] | undefined;
  /** The owned objects of the row as last seen, by part. */
  inlineObjects: (object | undefined)[] | undefined;
  /** For a join row, the pair that it last showed in each of its skip navigations. */
  pairs: ({ readonly targets: SkipTargets; readonly target: Entry } | undefined)[] | undefined;
  // The numbers of the last fix-ups that scanned it and that noted it. Marks cost less than a Set of every entry.
  scannedIn = 0;
  notedIn = 0;

  readonly links: readonly ForeignKeyState[];
  private shadows: unknown[] | undefined;
  private groups: Map<RelationshipEnd, Dependents> | undefined;
  private skipTargets: Map<SkipNavigation, SkipTargets> | undefined;

  constructor(
    readonly layout: RowLayout,
    public entity: object,
  ) {
    this.links = layout.dependentEnds.map((end) => new ForeignKeyState(this, end));
  }

  get type(): EntityType {
    return this.layout.type;
  }

  get isNew(): boolean {
    return this.original === undefined;
  }

  objectAt({ owner }: RowObject): object | undefined {
    if (!owner) return this.entity;
    const holder = this.objectAt(owner.part);
    const value = holder && owner.navigation.getValue(holder);
    return isObject(value) ? value : undefined;
  }

  read({ index, property, part }: ColumnSlot): unknown {
    const holder = part.owner ? this.objectAt(part) : this.entity;
    if (!holder) return null;
    return property.isShadow ? this.shadows?.[index] : readMember(holder, property.name);
  }

  write({ index, property, part }: ColumnSlot, value: unknown): void {
    if (property.isShadow) {
      (this.shadows ??= [])[index] = value;
      return;
    }
    const holder = this.objectAt(part);
    if (holder) writeMember(holder, property.name, value);
  }

  currentValueAt(slot: ColumnSlot): SnapshotValue {
    const value = this.read(slot);
    return value === undefined ? undefined : toDbValue(slot.property, value);
  }

  readRow(): SnapshotValue[] {
    return this.layout.slots.map((slot) => this.currentValueAt(slot));
  }

  keyAt(slots: readonly ColumnSlot[]): KeyValue {
    if (slots.length === 1) return keyOfValue(slots[0]!, this.currentValueAt(slots[0]!));
    return keyOfValues(
      slots,
      slots.map((slot) => this.currentValueAt(slot)),
    );
  }

  hasChangedValues(): boolean {
    for (const slot of this.layout.slots) {
      const original = this.original![slot.index];
      if (slot.isPlain && this.read(slot) === original) continue;
      if (!isUnchanged(original, this.currentValueAt(slot))) return true;
    }
    return false;
  }

  linkOf(relationship: Relationship): ForeignKeyState | undefined {
    return this.links[this.layout.dependentRelationships.indexOf(relationship)];
  }

  /** An end at which it never had a dependent is not here. */
  get dependents(): ReadonlyMap<RelationshipEnd, Dependents> {
    return this.groups ?? NO_DEPENDENTS;
  }

  dependentsAt(end: RelationshipEnd): Dependents {
    this.groups ??= new Map();
    return getOrAdd(this.groups, end, () => new Dependents(end, this));
  }

  targetsOf(navigation: SkipNavigation): SkipTargets {
    this.skipTargets ??= new Map();
    return getOrAdd(this.skipTargets, navigation, () => new SkipTargets(this, navigation));
  }
}
