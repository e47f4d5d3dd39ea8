import { readMember, writeMember } from '../../common/members';
import { isObject } from '../../common/values';
import { toDbValue } from '../../model/db-value';
import type { EntityType } from '../../model/model';
import type { ColumnSlot, RowLayout, RowObject } from '../../model/row-layout';
import { isUnchanged, keyOfValue, keyOfValues, type KeyValue, type SnapshotValue } from './snapshot-value';

/** The column values of one tracked entity: reads and writes its members by slot, and compares them with a snapshot. */
export class TrackedRow {
  /** The snapshot: the row as the database has it. `undefined` for a new entity. */
  original: readonly SnapshotValue[] | undefined;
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
  objectAt({ owner }: RowObject): object | undefined {
    if (!owner) return this.entity;
    const holder = this.objectAt(owner.rowObject);
    const value = holder && owner.navigation.getValue(holder);
    return isObject(value) ? value : undefined;
  }

  /** The member's value as the user sees it. The members of an absent embedded object are null. */
  read({ index, property, rowObject }: ColumnSlot): unknown {
    const holder = rowObject.owner ? this.objectAt(rowObject) : this.entity;
    if (!holder) return null;
    return property.isShadow ? this.shadowValues?.[index] : readMember(holder, property.name);
  }

  write({ index, property, rowObject }: ColumnSlot, value: unknown): void {
    if (property.isShadow) {
      (this.shadowValues ??= [])[index] = value;
      return;
    }
    const holder = this.objectAt(rowObject);
    if (holder) writeMember(holder, property.name, value);
  }

  /** The member's value as the database would get it. */
  currentValueAt(slot: ColumnSlot): SnapshotValue {
    const value = this.read(slot);
    return value === undefined ? undefined : toDbValue(slot.property, value);
  }

  currentRow(): SnapshotValue[] {
    return this.layout.slots.map((slot) => this.currentValueAt(slot));
  }

  currentKeyAt(slots: readonly ColumnSlot[]): KeyValue {
    if (slots.length === 1) return keyOfValue(slots[0]!, this.currentValueAt(slots[0]!));
    return keyOfValues(
      slots,
      slots.map((slot) => this.currentValueAt(slot)),
    );
  }

  /** Whether a member of this stored entity differs from the snapshot. */
  hasChangedValues(): boolean {
    const original = this.original!;
    for (const slot of this.layout.slots) {
      const stored = original[slot.index];
      if (slot.isPlain && this.read(slot) === stored) continue;
      if (!isUnchanged(stored, this.currentValueAt(slot))) return true;
    }
    return false;
  }
}
