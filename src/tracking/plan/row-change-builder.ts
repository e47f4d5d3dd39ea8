import type { ColumnSlot, Relationship } from '../../model';
import { EMPTY, newList } from '../../util/collections';
import { isMissing } from '../../util/type-guards';
import { changedIdentifyingPrincipal } from '../errors/relationship-errors';
import { editedComputedProperty } from '../errors/tracking-errors';
import { pairSlotsOf } from '../fix-up/link-requests';
import type { Entry, ForeignKeyState } from '../state/entry';
import { isUnchanged, keyOfValue, type KeyValue, type SnapshotValue } from '../state/snapshot-value';
import type { CapturedRow } from '../state/tracked-row';
import { refersToNewPrincipal, type NamedRow, type NewPrincipal, type RowChange } from './change-set';
import type { Deletes } from './deletes';
import { ADDED, Reasons } from './reasons';
import { RepeatedLists } from './repeated-lists';
import { expectedRowOf, nextVersion } from './row-version';

type InsertDraft = { -readonly [Name in keyof RowChange]: RowChange[Name] };

const NO_VALUES = newList<SnapshotValue>();

/** Makes the change for each row of one save. */
export class RowChangeBuilder {
  /** A row may refer to an insert whose turn has not come yet. That insert is then started early, and kept here. */
  readonly #inserts = new Map<Entry, InsertDraft>();
  // Rows that follow each other mostly have equal values for these. Sharing them makes a large save much smaller.
  readonly #generatedSlots = new RepeatedLists<ColumnSlot>();
  readonly #updatedSlots = new RepeatedLists<ColumnSlot>();
  readonly #storedKeys = new RepeatedLists<KeyValue>();
  #lastNewPrincipal: readonly NewPrincipal[] = EMPTY;
  readonly #reasons = new Reasons((entry) => this.#nameOf(entry));

  constructor(private readonly deletes: Deletes) {}

  insertOf(entry: Entry, captured: CapturedRow): RowChange {
    const insert = this.#startInsert(entry);
    const row = (insert.row = captured.values.slice());
    const newPrincipals = this.#resolveForeignKeys(entry, row);
    const { slots } = entry.layout;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index]!;
      const { property } = slot;
      const value = row[index];
      if (property.isRowVersion) row[index] = nextVersion(slot, undefined);
      else if (property.computedColumnSql !== undefined) row[index] = undefined;
      else if (value !== undefined && value !== null) continue;
      else {
        row[index] = isGenerated(slot, value) || refersToNewPrincipal(slot, newPrincipals) ? undefined : null;
      }
      if (row[index] !== null) this.#generatedSlots.add(slot);
    }
    insert.generatedSlots = this.#generatedSlots.finish();
    insert.newPrincipals = newPrincipals;
    insert.reason = this.#reasons.toInsert(entry);
    return insert;
  }

  /** `undefined` if no column has changed, unless the version must be raised for the rows in the relationship `covered`. */
  updateOf(entry: Entry, captured: CapturedRow, covered?: Relationship): RowChange | undefined {
    const { layout, entity } = entry;
    const original = expectedRowOf(entry);
    const row = captured.values.slice();
    const newPrincipals = this.#resolveForeignKeys(entry, row);
    if (newPrincipals.length > 0) refuseIdentifyingMove(entry, this.deletes);
    for (let index = 0; index < row.length; index++) {
      const slot = layout.slots[index]!;
      const hasNewPrincipal = newPrincipals.length > 0 && refersToNewPrincipal(slot, newPrincipals);
      if (!mustBeWritten(entry, slot, original, row, hasNewPrincipal)) {
        row[index] = original[index];
        continue;
      }
      this.#updatedSlots.add(slot);
      if (hasNewPrincipal && row[index] === undefined) this.#generatedSlots.add(slot);
      else row[index] ??= null;
    }
    const { versionSlot } = layout;
    const isForced =
      covered !== undefined || (versionSlot !== undefined && entry.forcedSlots?.has(versionSlot));
    if (this.#updatedSlots.isEmpty && !isForced) return undefined;
    if (versionSlot) {
      row[versionSlot.index] = nextVersion(versionSlot, original[versionSlot.index]);
      this.#updatedSlots.add(versionSlot);
      this.#generatedSlots.add(versionSlot);
    }
    const slots = this.#updatedSlots.finish();
    return {
      kind: 'update',
      layout,
      entity,
      reason: covered
        ? { kind: 'covered-rows-changed', relationship: covered }
        : this.#reasons.toUpdate(entry, slots, this.deletes.nulledForeignKeys),
      original,
      row,
      slots,
      generatedSlots: this.#generatedSlots.finish(),
      newPrincipals,
      storedPrincipalKeys: this.#storedKeysOf(entry),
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
      slots: EMPTY,
      generatedSlots: EMPTY,
      newPrincipals: EMPTY,
      storedPrincipalKeys: this.#storedKeysOf(entry),
      pairSlots: cause || !entry.linkedThrough ? undefined : slotsToUnlinkBy(entry),
      rowsWritten: 1,
    };
  }

  #storedKeysOf({ foreignKeys }: Entry): readonly KeyValue[] {
    for (let at = 0; at < foreignKeys.length; at++) this.#storedKeys.add(foreignKeys[at]!.storedKey);
    return this.#storedKeys.finish();
  }

  #startInsert(entry: Entry): InsertDraft {
    const { layout, entity } = entry;
    const mayBePrincipal = layout.principalEnds.length > 0;
    const started = mayBePrincipal ? this.#inserts.get(entry) : undefined;
    if (started) return started;
    const insert: InsertDraft = {
      kind: 'insert',
      layout,
      entity,
      reason: ADDED,
      original: undefined,
      row: NO_VALUES,
      slots: layout.writableSlots,
      generatedSlots: EMPTY,
      newPrincipals: EMPTY,
      storedPrincipalKeys: EMPTY,
      pairSlots: entry.linkedThrough && pairSlotsOf(entry),
      rowsWritten: 1,
    };
    if (mayBePrincipal) this.#inserts.set(entry, insert);
    return insert;
  }

  /** Sets the row's foreign keys to null where the principal is being deleted, and lists the principals that are new. */
  #resolveForeignKeys(entry: Entry, row: SnapshotValue[]): readonly NewPrincipal[] {
    const { nulledForeignKeys } = this.deletes;
    let newPrincipals: readonly NewPrincipal[] = EMPTY;
    for (let at = 0; at < entry.foreignKeys.length; at++) {
      const foreignKey = entry.foreignKeys[at]!;
      const principal = foreignKey.dependentSet?.principal;
      if (nulledForeignKeys.size > 0 && nulledForeignKeys.has(foreignKey)) {
        for (const { index } of foreignKey.end.nullableSlots) row[index] = null;
      } else if (principal && !principal.original) {
        const one = this.#newPrincipalOf(foreignKey);
        newPrincipals = newPrincipals === EMPTY ? one : [...newPrincipals, ...one];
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
    return original ? { layout, original, row: original, generatedSlots: EMPTY } : this.#startInsert(entry);
  }
}

/** Whether an update writes the slot. It throws if the user has edited a computed property. */
function mustBeWritten(
  entry: Entry,
  slot: ColumnSlot,
  original: readonly SnapshotValue[],
  row: readonly SnapshotValue[],
  hasNewPrincipal: boolean,
): boolean {
  const { index, property } = slot;
  const isEdited =
    row[index] !== original[index] &&
    (!isUnchanged(original[index], row[index]) || refersToOtherKey(entry, slot, row));
  const isComputed = property.computedColumnSql !== undefined;
  if (isComputed && isEdited && !isMissing(row[index])) throw editedComputedProperty(entry, slot);
  if (property.isKey || property.isRowVersion || isComputed) return false;
  return isEdited || hasNewPrincipal || entry.forcedSlots?.has(slot) === true;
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

/** Once the pair's rows are loaded, each is deleted by its key. That spares the rows which a filter hides or a hook keeps. */
function slotsToUnlinkBy(join: Entry): readonly ColumnSlot[] | undefined {
  return join.isPairLoaded ? join.layout.primaryKey.slots : pairSlotsOf(join);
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
