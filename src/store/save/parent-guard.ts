import { getOrAdd } from '../../common/collections';
import { isExact, type DbValue } from '../../model/db-value';
import type { ColumnSlot, DependentEnd } from '../../model/row-layout';
import { keyInRow, pick, type KeyValue, type RowChange, type Write } from '../../tracking';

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
  for (const write of writes) {
    const { change } = write;
    const end = causeOf(write);
    const known = end && getOrAdd(parents, end.slots, newParents);
    const parent = end && keyInRow(end.slots, change.original!);
    if (known?.has(parent)) continue;
    const values = end && pick(end.slots, change.original as DbValue[]);
    if (values?.every(isComparable)) known!.set(parent, values);
    else others.push(change);
  }
  if (others.length === writes.length) return [];
  const keySlots = writes[0]!.change.layout.primaryKey.slots;
  return [
    ...Array.from(parents, ([slots, byKey]) => ({ slots, rows: [...byKey.values()] })),
    { slots: keySlots, rows: others.map(({ row }) => pick(keySlots, row as DbValue[])) },
  ].filter(({ rows }) => rows.length > 0);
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
