import type { NewPrincipal as PlainNewPrincipal, RowChange as PlainRowChange } from './change-set';
import { checkPlan } from './check-changes';
import { decideDeletes, type Deletes } from './deletes';
import { detectChanges } from '../fix-up/detect-changes';
import type { Entry } from '../state/entry';
import type { ColumnSlot } from '../../model/row-layout';
import type { ForeignKeyState } from '../state/foreign-key-state';
import { principalIsReplaced } from '../errors/messages';
import { isUnchanged, type SnapshotValue } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';

/** A row's change, with the entry that it was made from. */
export interface RowChange extends PlainRowChange {
  readonly entry: Entry;
  readonly newPrincipals: readonly NewPrincipal[];
}

export interface NewPrincipal extends PlainNewPrincipal {
  readonly link: ForeignKeyState;
  readonly principal: Entry;
  insert: RowChange;
}

/** All that a save would do. Objects stay as fix-up left them until it is accepted. */
export interface Plan extends Deletes {
  readonly changes: ReadonlyMap<Entry, RowChange>;
}

const NONE: readonly never[] = [];

export function planChanges(graph: IdentityMap): Plan {
  const noted = detectChanges(graph);
  const { doomed, released } = decideDeletes(noted);
  const changes = new Map<Entry, RowChange>();
  for (const entry of [...noted, ...Array.from(released, ({ dependent }) => dependent)]) {
    const change = doomed.has(entry) ? undefined : changeOf(entry, released);
    if (change) changes.set(entry, change);
  }
  for (const entry of doomed.keys()) {
    if (entry.original) changes.set(entry, deleteOf(entry));
  }
  for (const { newPrincipals } of changes.values()) {
    for (const each of newPrincipals) each.insert = changes.get(each.principal)!;
  }
  const plan = { doomed, released, changes };
  checkPlan(graph, plan);
  return plan;
}

function changeOf(entry: Entry, released: ReadonlySet<ForeignKeyState>): RowChange | undefined {
  const row = entry.readRow();
  let newPrincipals: readonly NewPrincipal[] = NONE;
  for (const link of entry.links) {
    const { principal } = link;
    if (released.has(link)) link.end.nullableSlots.forEach(({ index }) => (row[index] = null));
    else if (principal?.isNew) {
      newPrincipals = newPrincipals.concat([
        {
          link,
          principal,
          foreignKey: link.end.slots,
          principalKey: link.group!.end.slots,
          insert: undefined!,
        },
      ]);
    }
  }
  return entry.original ? updateOf(entry, row, newPrincipals) : insertOf(entry, row, newPrincipals);
}

function insertOf(entry: Entry, row: SnapshotValue[], newPrincipals: readonly NewPrincipal[]): RowChange {
  const { slots } = entry.layout;
  const generatedSlots: ColumnSlot[] = [];
  for (const slot of slots) {
    const reading = row[slot.index];
    if (reading !== undefined && reading !== null) continue;
    const isPending = isGenerated(slot, reading) || takesNewKey(slot, newPrincipals);
    row[slot.index] = isPending ? undefined : null;
    if (isPending) generatedSlots.push(slot);
  }
  // An array that has grown keeps room to spare, and a large save holds one for each row.
  return {
    kind: 'insert',
    entry,
    layout: entry.layout,
    entity: entry.entity,
    original: entry.original,
    row,
    slots,
    generatedSlots: generatedSlots.slice(),
    newPrincipals,
  };
}

/** Null is a value that the user chose over a default, but no generated key can be null. */
function isGenerated({ property }: ColumnSlot, reading: null | undefined): boolean {
  return property.generation === 'default' ? reading === undefined : property.generation !== undefined;
}

export function takesNewKey(slot: ColumnSlot, newPrincipals: readonly NewPrincipal[]): boolean {
  return newPrincipals.some(({ link }) => link.end.slots.includes(slot));
}

function updateOf(
  entry: Entry,
  row: SnapshotValue[],
  newPrincipals: readonly NewPrincipal[],
): RowChange | undefined {
  const identifying = newPrincipals.find(({ link }) =>
    link.end.slots.every(({ property }) => property.isKey),
  );
  if (identifying) throw principalIsReplaced(identifying.link);
  const original = entry.original!;
  const slots: ColumnSlot[] = [];
  const generatedSlots: ColumnSlot[] = [];
  for (const slot of entry.layout.slots) {
    const { index, property } = slot;
    const isRelinked = takesNewKey(slot, newPrincipals);
    if (property.isKey || (!isRelinked && isUnchanged(original[index], row[index]))) {
      row[index] = original[index];
      continue;
    }
    slots.push(slot);
    if (isRelinked && row[index] === undefined) generatedSlots.push(slot);
    else row[index] ??= null;
  }
  return slots.length > 0
    ? {
        kind: 'update',
        entry,
        layout: entry.layout,
        entity: entry.entity,
        original: entry.original,
        row,
        slots,
        generatedSlots,
        newPrincipals,
      }
    : undefined;
}

function deleteOf(entry: Entry): RowChange {
  const row = entry.original as SnapshotValue[];
  return {
    kind: 'delete',
    entry,
    layout: entry.layout,
    entity: entry.entity,
    original: entry.original,
    row,
    slots: NONE,
    generatedSlots: NONE,
    newPrincipals: NONE,
  };
}
