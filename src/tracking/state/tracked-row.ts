import type { ColumnSlot, EntityType, RowLayout, RowObject } from '../../model';
import { readMember, writeMember, type Members } from '../../util/members';
import { isObject } from '../../util/type-guards';
import { fromDbValue, sameDbValue, toDbValue } from '../../values/db-value';
import { MemberSnapshot, snapshotIfNeeded, snapshotValueOf } from './member-snapshot';
import { isUnchanged, keyOfValue, keyOfValues, type KeyValue, type SnapshotValue } from './snapshot-value';

/** A row's members at one moment, such as the start of a save. */
export interface CapturedRow {
  readonly values: readonly SnapshotValue[];
  readonly members: readonly (MemberSnapshot | undefined)[] | undefined;
}

/** The column values of one tracked entity: reads and writes its members by slot, and compares them with a snapshot. */
export class TrackedRow {
  /** The snapshot: the row as the database has it. `undefined` for a new entity. */
  original: readonly SnapshotValue[] | undefined;
  /** The slots that the next save writes even if they equal the snapshot. */
  forcedSlots: Set<ColumnSlot> | undefined;
  /** By slot. Most rows need none. */
  private memberSnapshots: (MemberSnapshot | undefined)[] | undefined;
  /** The Dates, JSON values and other objects that the members held when the entity was attached. */
  private attachedObjects: Map<ColumnSlot, object> | undefined;
  private shadowValues: unknown[] | undefined;

  constructor(
    readonly layout: RowLayout,
    public entity: object,
  ) {}

  get type(): EntityType {
    return this.layout.type;
  }

  get isNew(): boolean {
    return this.original === undefined;
  }

  /** The entity itself or one of its embedded objects. `undefined` if that embedded object is absent. */
  objectAt(rowObject: RowObject): object | undefined {
    if (!rowObject.owner) return this.entity;
    const value = this.embeddedValueAt(rowObject);
    return isObject(value) ? value : undefined;
  }

  /** What the navigation to an embedded object holds. Unlike `objectAt`, it tells null from `undefined`. */
  embeddedValueAt({ owner }: RowObject): unknown {
    const holder = owner!.rowObject.owner ? this.embeddedValueAt(owner!.rowObject) : this.entity;
    return isObject(holder) ? owner!.navigation.getValue(holder) : holder;
  }

  /** The member's value as the user sees it. The members of an absent embedded object are null. */
  read(slot: ColumnSlot): unknown {
    if (slot.directName !== undefined) return (this.entity as Members)[slot.directName];
    const { index, property, rowObject } = slot;
    const holder = rowObject.owner ? this.objectAt(rowObject) : this.entity;
    if (!holder) return null;
    return property.isShadow ? this.shadowValues?.[index] : readMember(holder, property.name);
  }

  write(slot: ColumnSlot, value: unknown): void {
    const { index, property, rowObject, directName } = slot;
    this.attachedObjects?.delete(slot);
    if (directName !== undefined) (this.entity as Members)[directName] = value;
    else if (property.isShadow) (this.shadowValues ??= [])[index] = value;
    else this.editObject(rowObject, writeMember, property.name, value);
  }

  /** Changes a member of the entity or of an embedded object. If a getter returned only a copy, the copy is assigned. */
  editObject<Member>(
    rowObject: RowObject,
    set: (object: object, member: Member, value: unknown) => void,
    member: Member,
    value: unknown,
  ): void {
    const { owner } = rowObject;
    const object = owner ? this.objectAt(rowObject) : this.entity;
    if (!object) return;
    set(object, member, value);
    if (owner && this.objectAt(rowObject) !== object) {
      this.editObject(
        owner.rowObject,
        (holder) => owner.navigation.setValue(holder, object),
        undefined,
        undefined,
      );
    }
  }

  /** Declares that the member, as it is now, stands for `dbValue`, and goes on doing so until it is edited. */
  rememberMember(slot: ColumnSlot, dbValue: SnapshotValue): void {
    const member = this.read(slot);
    if (!slot.isPlain || member !== dbValue) {
      this.setMemberSnapshot(slot, snapshotIfNeeded(slot, member, dbValue));
    } else if (this.memberSnapshots) this.memberSnapshots[slot.index] = undefined;
  }

  memberSnapshotAt({ index }: ColumnSlot): MemberSnapshot | undefined {
    return this.memberSnapshots?.[index];
  }

  setMemberSnapshot({ index }: ColumnSlot, snapshot: MemberSnapshot | undefined): void {
    if (snapshot || this.memberSnapshots) (this.memberSnapshots ??= [])[index] = snapshot;
  }

  forceWrite(slot: ColumnSlot): void {
    if (!this.isNew && !slot.property.isKey) (this.forcedSlots ??= new Set()).add(slot);
  }

  rememberAttachedObjects(): void {
    for (const slot of this.layout.isPlain ? [] : this.layout.writableSlots) {
      const member = this.read(slot);
      // A getter that returns a new copy on each call would always look replaced.
      if (isObject(member) && member === this.read(slot)) {
        (this.attachedObjects ??= new Map()).set(slot, member);
      }
    }
  }

  /** The stored row may differ from an attached object, so a newly assigned object is written even if it is equal. */
  forceReplacedObjects(): void {
    for (const [slot, object] of this.attachedObjects ?? []) {
      if (this.read(slot) === object) continue;
      this.attachedObjects!.delete(slot);
      this.forceWrite(slot);
    }
  }

  /** The member's value as the database would get it. For a member that was not edited, that is the loaded value. */
  currentValueAt(slot: ColumnSlot): SnapshotValue {
    const member = this.read(slot);
    const snapshot = this.memberSnapshots?.[slot.index];
    if (snapshot?.matches(member)) return snapshot.dbValue;
    if (member === undefined) return undefined;
    const value = toDbValue(slot.property, member);
    return slot.property.type === 'json' ? this.keepStoredJson(slot, value) : value;
  }

  currentKeyAt(slots: readonly ColumnSlot[]): KeyValue {
    if (slots.length === 1) return keyOfValue(slots[0]!, this.currentValueAt(slots[0]!));
    return keyOfValues(slots, this.currentValuesAt(slots));
  }

  private currentValuesAt(slots: readonly ColumnSlot[]): SnapshotValue[] {
    return slots.map((slot) => this.currentValueAt(slot));
  }

  /** Whether a member of this stored entity differs from the snapshot. */
  hasChangedValues(): boolean {
    if (this.forcedSlots?.size) return true;
    const original = this.original!;
    const { slots } = this.layout;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]!;
      const stored = original[index];
      if (slot.isPlain && !this.memberSnapshots?.[index]) {
        const { directName } = slot;
        if ((directName === undefined ? this.read(slot) : (this.entity as Members)[directName]) === stored) {
          continue;
        }
      }
      if (!isUnchanged(stored, this.currentValueAt(slot))) return true;
    }
    return false;
  }

  capture(): CapturedRow {
    const { layout } = this;
    const values = layout.newRow<SnapshotValue>();
    for (let index = 0; index < values.length; index++) {
      values[index] = this.currentValueAt(layout.slots[index]!);
    }
    const needsSnapshots = this.memberSnapshots !== undefined || layout.convertedSlots.length > 0;
    return { values, members: needsSnapshots ? this.captureMembers(values) : undefined };
  }

  private captureMembers(values: readonly SnapshotValue[]): CapturedRow['members'] {
    let members = this.memberSnapshots?.map((each, index) =>
      each?.dbValue === values[index] ? each : undefined,
    );
    for (const slot of this.layout.convertedSlots) {
      const value = values[slot.index];
      const member = this.read(slot);
      if (members?.[slot.index]?.matches(member)) continue;
      (members ??= [])[slot.index] = new MemberSnapshot(slot.property, value, member, value);
    }
    return members;
  }

  isEditedSince({ values, members }: CapturedRow, slot: ColumnSlot): boolean {
    const snapshot = members?.[slot.index];
    const member = this.read(slot);
    if (snapshot) return !snapshot.matches(member);
    if (member === undefined) return values[slot.index] !== undefined;
    return !sameDbValue(values[slot.index], snapshotValueOf(slot.property, member));
  }

  /** Call this when `row`, which was made from `captured`, becomes the snapshot. */
  adoptMemberSnapshots({ members }: CapturedRow, row: readonly SnapshotValue[]): void {
    if (!members && !this.memberSnapshots) return;
    for (const slot of this.layout.slots) {
      const value = row[slot.index];
      const candidates = [this.memberSnapshotAt(slot), members?.[slot.index]];
      // A foreign key that has moved during the save has a newer snapshot, which must stay.
      const newer =
        slot.property.isForeignKey && candidates[0]?.matches(this.read(slot)) ? candidates[0] : undefined;
      this.setMemberSnapshot(
        slot,
        newer ?? candidates.find((each) => each && sameDbValue(each.dbValue, value)),
      );
    }
  }

  /** The database may space its JSON text differently. If the values are equal, the stored text is kept. */
  private keepStoredJson({ index, property }: ColumnSlot, value: SnapshotValue): SnapshotValue {
    const stored = this.original?.[index];
    if (typeof stored !== 'string' || stored === value || property.conversion) return value;
    return sameDbValue(toDbValue(property, fromDbValue(property, stored)), value) ? stored : value;
  }
}
