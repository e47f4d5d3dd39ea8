import type { ColumnSlot, DependentEnd } from '../../model';
import { keyInRow, pick, type KeyValue, type RowChange, type Write } from '../../tracking';
import { getOrAdd } from '../../util/collections';
import { isExact, type DbValue } from '../../values/db-value';

/** Holds for a row whose `slots` equal one of `rows`. */
export interface Alternative {
  readonly slots: readonly ColumnSlot[];
  readonly rows: DbValue[][];
}

/**
 * A cascade or an orphan's delete must spare a row that another writer has moved to another parent. So each row of the
 * statement must meet one of these alternatives: it still has one of the parents that lose rows, or it is deleted for
 * another reason and is listed by its key. The result is empty if no row needs the test.
 */
export function parentGuardOf(writes: readonly Write[]): Alternative[] {
  if (writes[0]!.kind !== 'delete' || !writes.some(causeOf)) return [];
  const parents = new Map<readonly ColumnSlot[], Map<KeyValue, DbValue[]>>();
  const others: RowChange[] = [];
  let lastListed: ListedRow | undefined;
  writes.forEach((write) => {
    if (lastListed && isSiblingOf(lastListed, write)) return;
    const { change } = write;
    const end = causeOf(write);
    if (end && listParent(getOrAdd(parents, end.slots, newParents), end, change)) {
      lastListed = { change, end };
    } else others.push(change);
  });
  if (others.length === writes.length) return [];
  const keySlots = writes[0]!.change.layout.primaryKey.slots;
  return [
    ...Array.from(parents, ([slots, byKey]) => ({ slots, rows: [...byKey.values()] })),
    { slots: keySlots, rows: others.map(({ row }) => pick(keySlots, row as DbValue[])) },
  ].filter(({ rows }) => rows.length > 0);
}

/** A row whose parent is in the guard, and the foreign key that refers to that parent. */
interface ListedRow {
  readonly change: RowChange;
  readonly end: DependentEnd;
}

/** A shortcut: the children of one parent mostly follow each other, and share their reason. */
function isSiblingOf({ change: listed, end }: ListedRow, { change, isFirst }: Write): boolean {
  if (
    !isFirst ||
    change.reason !== listed.reason ||
    change.layout !== listed.layout ||
    end.slots.length > 1
  ) {
    return false;
  }
  const { index } = end.slots[0]!;
  return change.original![index] === listed.original![index];
}

/** Returns `false` if the row's foreign key cannot be compared in a statement. */
function listParent(
  parents: Map<KeyValue, DbValue[]>,
  { slots }: DependentEnd,
  { original }: RowChange,
): boolean {
  const parent = keyInRow(slots, original!);
  if (parents.has(parent)) return true;
  const values = pick(slots, original as DbValue[]);
  if (!values.every(isComparable)) return false;
  parents.set(parent, values);
  return true;
}

/** The foreign key that causes a delete. One that is part of the primary key cannot change, and needs no test. */
export function causeOf({ kind, isFirst, change: { reason, layout } }: Write): DependentEnd | undefined {
  if (kind !== 'delete' || !isFirst) return undefined;
  if (reason.kind !== 'cascade' && reason.kind !== 'orphaned') return undefined;
  const end = layout.dependentEnds[layout.dependentRelationships.indexOf(reason.relationship)]!;
  return end.slots.every((slot) => layout.primaryKey.slots.includes(slot)) ? undefined : end;
}

function newParents(): Map<KeyValue, DbValue[]> {
  return new Map();
}

function isComparable(value: DbValue | undefined): boolean {
  return value !== undefined && value !== null && typeof value !== 'symbol' && !isExact(value);
}
