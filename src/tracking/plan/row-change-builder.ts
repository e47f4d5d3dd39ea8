import { sameItems } from '../../common/collections';
import { isMissing } from '../../common/values';
import type { ColumnSlot } from '../../model/row-layout';
import { changedIdentifyingPrincipal } from '../errors/relationship-errors';
import { editedComputedProperty } from '../errors/tracking-errors';
import { foreignKeysOf } from '../fix-up/link-requests';
import type { Entry, ForeignKeyState } from '../state/entry';
import { isUnchanged, keyOfValue, type SnapshotValue } from '../state/snapshot-value';
import type { CapturedRow } from '../state/tracked-row';
import { refersToNewPrincipal, type NamedRow, type NewPrincipal, type RowChange } from './change-set';
import type { Deletes } from './deletes';
import { ADDED, Reasons } from './reasons';
import { expectedRowOf, nextVersion } from './row-version';

type InsertDraft = { -readonly [Name in keyof RowChange]: RowChange[Name] };

const NONE: readonly never[] = [];
const NO_VALUES: SnapshotValue[] = [];

/** Makes the change for each row of one save. */
export class RowChangeBuilder {
  /** A row may refer to an insert whose turn has not come yet. That insert is then started early, and kept here. */
  readonly #inserts = new Map<Entry, InsertDraft>();
  // Rows that follow each other mostly have equal values for these. Sharing them makes a large save much smaller.
  #lastGeneratedSlots: readonly ColumnSlot[] = NONE;
  #lastNewPrincipal: readonly NewPrincipal[] = NONE;
  readonly #reasons = new Reasons((entry) => this.#nameOf(entry));

  constructor(private readonly deletes: Deletes) {}

  insertOf(entry: Entry, captured: CapturedRow): RowChange {
    const insert = this.#startInsert(entry);
    const row = (insert.row = captured.values.slice());
    const newPrincipals = this.#resolveForeignKeys(entry, row);
    const generatedSlots: ColumnSlot[] = [];
    const { slots } = entry.layout;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]!;
      const { property } = slot;
      const value = row[index];
      if (property.isRowVersion) row[index] = nextVersion(slot, undefined);
      else if (property.computedColumnSql !== undefined) row[index] = undefined;
      else if (!isMissing(value)) continue;
      else {
        row[index] = isGenerated(slot, value) || refersToNewPrincipal(slot, newPrincipals) ? undefined : null;
      }
      if (row[index] !== null) generatedSlots.push(slot);
    }
    if (!sameItems(generatedSlots, this.#lastGeneratedSlots)) this.#lastGeneratedSlots = generatedSlots;
    insert.generatedSlots = this.#lastGeneratedSlots;
    insert.newPrincipals = newPrincipals;
    insert.reason = this.#reasons.toInsert(entry);
    return insert;
  }

  /** `undefined` if no column has changed, unless the update is only to raise the version for the entry's owned rows. */
  updateOf(entry: Entry, captured: CapturedRow, isForOwnedRows = false): RowChange | undefined {
    refuseIdentifyingMove(entry, this.deletes);
    const { layout, entity } = entry;
    const original = expectedRowOf(entry);
    const row = captured.values.slice();
    const newPrincipals = this.#resolveForeignKeys(entry, row);
    const slots: ColumnSlot[] = [];
    const generatedSlots: ColumnSlot[] = [];
    for (const slot of layout.slots) {
      const { index, property } = slot;
      const hasNewPrincipal = refersToNewPrincipal(slot, newPrincipals);
      const isEdited = !isUnchanged(original[index], row[index]) || refersToOtherKey(entry, slot, row);
      const isComputed = property.computedColumnSql !== undefined;
      if (isComputed && isEdited && !isMissing(row[index])) throw editedComputedProperty(entry, slot);
      const isWritable = !property.isKey && !property.isRowVersion && !isComputed;
      if (!isWritable || !(isEdited || hasNewPrincipal || entry.forcedSlots?.has(slot))) {
        row[index] = original[index];
        continue;
      }
      slots.push(slot);
      if (hasNewPrincipal && row[index] === undefined) generatedSlots.push(slot);
      else row[index] ??= null;
    }
    const { versionSlot } = layout;
    if (slots.length === 0 && !isForOwnedRows && !(versionSlot && entry.forcedSlots?.has(versionSlot))) {
      return undefined;
    }
    if (versionSlot) {
      row[versionSlot.index] = nextVersion(versionSlot, original[versionSlot.index]);
      slots.push(versionSlot);
      generatedSlots.push(versionSlot);
    }
    return {
      kind: 'update',
      layout,
      entity,
      reason: isForOwnedRows
        ? { kind: 'owned-rows-changed' }
        : this.#reasons.toUpdate(entry, slots, this.deletes.nulledForeignKeys),
      original,
      row,
      slots,
      generatedSlots,
      newPrincipals,
      storedPrincipalKeys: entry.foreignKeys.map(storedKeyOf),
      pairSlots: undefined,
      rowsWritten: 1,
    };
  }

  deleteOf(entry: Entry, cause: ForeignKeyState | undefined): RowChange {
    const { layout, entity } = entry;
    const original = expectedRowOf(entry);
    return {
      kind: 'delete',
      layout,
      entity,
      reason: this.#reasons.toDelete(entry, cause),
      original,
      row: original as SnapshotValue[],
      slots: NONE,
      generatedSlots: NONE,
      newPrincipals: NONE,
      storedPrincipalKeys: entry.foreignKeys.map(storedKeyOf),
      pairSlots: cause ? undefined : pairSlotsOf(entry),
      rowsWritten: 1,
    };
  }

  #startInsert(entry: Entry): InsertDraft {
    const started = this.#inserts.get(entry);
    if (started) return started;
    const { layout, entity } = entry;
    const insert: InsertDraft = {
      kind: 'insert',
      layout,
      entity,
      reason: ADDED,
      original: undefined,
      row: NO_VALUES,
      slots: layout.writableSlots,
      generatedSlots: NONE,
      newPrincipals: NONE,
      storedPrincipalKeys: NONE,
      pairSlots: pairSlotsOf(entry),
      rowsWritten: 1,
    };
    if (layout.principalEnds.length > 0) this.#inserts.set(entry, insert);
    return insert;
  }

  /** Sets the row's foreign keys to null where the principal is being deleted, and lists the principals that are new. */
  #resolveForeignKeys(entry: Entry, row: SnapshotValue[]): readonly NewPrincipal[] {
    const { nulledForeignKeys } = this.deletes;
    let newPrincipals: readonly NewPrincipal[] = NONE;
    for (const foreignKey of entry.foreignKeys) {
      const { principal, end } = foreignKey;
      if (nulledForeignKeys.size > 0 && nulledForeignKeys.has(foreignKey)) {
        for (const { index } of end.nullableSlots) row[index] = null;
      } else if (principal?.isNew) {
        const one = this.#newPrincipalOf(foreignKey);
        newPrincipals = newPrincipals === NONE ? one : [...newPrincipals, ...one];
      }
    }
    return newPrincipals;
  }

  /** A list of one, which is all that most rows need. */
  #newPrincipalOf({ end, dependentSet }: ForeignKeyState): readonly NewPrincipal[] {
    const { principal, end: principalEnd } = dependentSet!;
    const last = this.#lastNewPrincipal[0];
    if (last?.insert.entity !== principal!.entity || last.foreignKey !== end.slots) {
      const insert = this.#startInsert(principal!);
      this.#lastNewPrincipal = [
        { relationship: end.relationship, foreignKey: end.slots, insert, principalKey: principalEnd.slots },
      ];
    }
    return this.#lastNewPrincipal;
  }

  #nameOf(entry: Entry): NamedRow {
    const { layout, original } = entry;
    return original ? { layout, original, row: original, generatedSlots: NONE } : this.#startInsert(entry);
  }
}

/** Two principals' keys can give the same member value, and differ only in digits that the database alone holds. */
function refersToOtherKey(
  { foreignKeys, original }: Entry,
  slot: ColumnSlot,
  row: readonly SnapshotValue[],
): boolean {
  if (
    !slot.property.isForeignKey ||
    keyOfValue(slot, original![slot.index]) === keyOfValue(slot, row[slot.index])
  ) {
    return false;
  }
  return foreignKeys.some(({ principal, end }) => principal && end.slots.includes(slot));
}

/** A pair with a new entity in it cannot be stored yet, so its join row is an ordinary insert. */
function pairSlotsOf(join: Entry): ColumnSlot[] | undefined {
  const foreignKeys = join.linkedThrough && foreignKeysOf(join, join.linkedThrough);
  if (!foreignKeys || (join.isNew && foreignKeys.some(({ principal }) => principal?.isNew))) return undefined;
  return join.layout.slots.filter((slot) => foreignKeys.some(({ end }) => end.slots.includes(slot)));
}

function storedKeyOf({ storedKey }: ForeignKeyState): unknown {
  return storedKey;
}

/** A column's default replaces only `undefined`, because null may be the user's choice. A generated key replaces both. */
function isGenerated({ property }: ColumnSlot, value: null | undefined): boolean {
  return property.generation === 'default' ? value === undefined : property.generation !== undefined;
}

/** A stored row cannot move to a new principal if that would change the row's own key. */
function refuseIdentifyingMove(entry: Entry, { nulledForeignKeys }: Deletes): void {
  for (const foreignKey of entry.foreignKeys) {
    if (!foreignKey.principal?.isNew || nulledForeignKeys.has(foreignKey)) continue;
    if (foreignKey.end.slots.every(({ property }) => property.isKey)) {
      throw changedIdentifyingPrincipal(foreignKey);
    }
  }
}
