import type { ColumnSlot } from '../../model';
import { newList } from '../../util/collections';
import { sameDbValue, type DbValue } from '../../values/db-value';
import { copyOwnerToEmbeddedObjects } from '../fix-up/embedded-objects';
import { setFromDatabase } from '../objects/write-members';
import type { Entry } from '../state/entry';
import type { MemberSnapshot } from '../state/member-snapshot';
import type { CapturedRow } from '../state/tracked-row';
import { newPrincipalIn, type RowChange } from './change-set';

/** What a member held before it got a generated value. */
interface FormerMember {
  readonly entry: Entry;
  readonly slot: ColumnSlot;
  readonly member: unknown;
  readonly snapshot: MemberSnapshot | undefined;
  readonly generated: DbValue;
}

/** Gives objects the values that were decided during a save, and can take them away again if the commit fails. */
export class GeneratedMembers {
  readonly #written = newList<FormerMember>();

  /** A member that the user has edited since `captured` keeps that edit. */
  write(entry: Entry, change: RowChange, captured: CapturedRow): void {
    const slots = change.generatedSlots;
    for (let at = 0; at < slots.length; at++) this.#writeSlot(entry, change, captured, slots[at]!);
    if (entry.layout.embeddedObjects.length > 0) copyOwnerToEmbeddedObjects(entry);
  }

  undo(): void {
    for (const { entry, slot, member, snapshot, generated } of this.#written.splice(0).reverse()) {
      ignoreErrors(() => {
        if (!sameDbValue(entry.currentValueAt(slot), generated)) return;
        entry.write(slot, member);
        entry.setMemberSnapshot(slot, snapshot);
        rememberForeignKeys(entry, slot);
        copyOwnerToEmbeddedObjects(entry);
      });
    }
  }

  #writeSlot(entry: Entry, change: RowChange, captured: CapturedRow, slot: ColumnSlot): void {
    const generated = change.row[slot.index] as DbValue | undefined;
    if (generated === undefined || generated === captured.values[slot.index]) return;
    if (entry.isEditedSince(captured, slot)) return;
    if (slot.property.isForeignKey && hasMovedToOtherNewPrincipal(entry, change, slot)) return;
    const former = {
      entry,
      slot,
      member: entry.read(slot),
      snapshot: entry.memberSnapshotAt(slot),
      generated,
    };
    this.#written.push(former);
    setFromDatabase(entry, slot, generated);
    if (slot.property.isForeignKey) rememberForeignKeys(entry, slot);
  }
}

/** A new principal has no key yet, so a move to it during the save leaves the foreign key `undefined`. */
function hasMovedToOtherNewPrincipal(entry: Entry, change: RowChange, slot: ColumnSlot): boolean {
  for (let at = 0; at < entry.foreignKeys.length; at++) {
    const { dependentSet, end } = entry.foreignKeys[at]!;
    const principal = dependentSet?.principal;
    if (!principal || principal.original || !end.slots.includes(slot)) continue;
    if (newPrincipalIn(change, end.relationship)?.insert.entity !== principal.entity) return true;
  }
  return false;
}

/** Without this, a fix-up during the commit would take the written value for the user's edit. */
function rememberForeignKeys(entry: Entry, slot: ColumnSlot): void {
  for (let at = 0; at < entry.foreignKeys.length; at++) {
    const foreignKey = entry.foreignKeys[at]!;
    const { slots } = foreignKey.end;
    if (slots.includes(slot)) foreignKey.key = entry.currentKeyAt(slots);
  }
}

/** For steps that run the user's getters and setters when the outcome of the save can no longer change. */
export function ignoreErrors(step: () => void): void {
  try {
    step();
  } catch {
    // The next fix-up meets the same object, and reports the problem before anything is written.
  }
}
