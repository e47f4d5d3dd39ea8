import type { ColumnSlot } from '../../model';
import { keysPerStatement } from '../../sql';
import { pick, type Write } from '../../tracking';
import { chunked, EMPTY, gather, getOrAdd, newList, sorted } from '../../util/collections';
import { isExact, type DbValue } from '../../values/db-value';
import type { StoreContext } from '../store-context';
import { causeOf } from './parent-guard';

/** A longer statement costs more to parse than it saves in round trips. */
const MOST_ROWS = 1000;

/** This stays well below MariaDB's default packet size of 16 MiB, even if every byte is escaped. */
const MOST_BYTES = 4_000_000;

/** Writes that go in one statement, because they have the same kind, class and columns. */
export interface Batch {
  readonly writes: readonly Write[];
}

/** The value that a write puts into a slot. `undefined` means that the database supplies it. */
export function writtenValue({ change, nullSlots }: Write, slot: ColumnSlot): DbValue | undefined {
  return nullSlots.length > 0 && nullSlots.includes(slot)
    ? null
    : (change.row[slot.index] as DbValue | undefined);
}

/** The same for several slots. */
export function writtenValues(write: Write, slots: readonly ColumnSlot[]): unknown[] {
  const values: unknown[] = pick(slots, write.change.row);
  if (write.nullSlots.length === 0) return values;
  for (let at = 0; at < slots.length; at++) values[at] = writtenValue(write, slots[at]!);
  return values;
}

/** The concurrency tokens that a write compares. Only the first write of a row compares them. */
export function comparedTokens({ kind, isFirst, change }: Write): readonly ColumnSlot[] {
  return isFirst && kind !== 'insert' ? change.layout.tokenSlots : EMPTY;
}

/** Splits writes of one kind on one table into batches. */
export function intoBatches(context: StoreContext, writes: readonly Write[]): Batch[] {
  if (writes.length === 1) return [{ writes }];
  const byShape = groupByShape(writes);
  // Rows whose keys the user gave go first, so that the database does not generate one of those keys.
  const rankOf = (shape: string): number => Number(needsIdentity(byShape.get(shape)![0]!));
  return gather(
    sorted([...byShape.keys()], (a, b) => rankOf(a) - rankOf(b)),
    (shape) => withinLimits(context, byShape.get(shape)!).map((chunk) => ({ writes: chunk })),
  );
}

function groupByShape(writes: readonly Write[]): Map<string, Write[]> {
  const byShape = new Map<string, Write[]>();
  let group: Write[] | undefined;
  writes.forEach((write, position) => {
    if (!group || !isPlainlyAlike(writes[position - 1]!, write)) {
      group = getOrAdd(byShape, shapeOf(write), newList<Write>);
    }
    group.push(write);
  });
  return byShape;
}

function needsIdentity({ change }: Write): boolean {
  return change.generatedSlots.some(({ property }) => property.generation === 'increment');
}

/** A quick test for the usual neighbours in a large save. `false` means only that their shapes must be compared. */
function isPlainlyAlike(a: Write, b: Write): boolean {
  const first = a.change;
  const second = b.change;
  if (first.layout !== second.layout || a.slots !== b.slots || a.nullSlots !== b.nullSlots) return false;
  if (first.pairSlots || second.pairSlots || (a.kind !== 'insert' && first.layout.tokenSlots.length > 0)) {
    return false;
  }
  if (first.generatedSlots !== second.generatedSlots || a.isFirst !== b.isFirst) return false;
  for (let index = 0; index < first.row.length; index++) {
    const type = typeof first.row[index];
    if (type !== typeof second.row[index]) return false;
    if (type === 'object' && (isExact(first.row[index]) || isExact(second.row[index]))) return false;
  }
  return true;
}

/** Equal for two writes of one kind only if one statement can make both. */
function shapeOf(write: Write): string {
  const { layout, original, row, generatedSlots } = write.change;
  let shape =
    JSON.stringify(layout.type.name) +
    (write.change.pairSlots?.map(({ index }) => `p${index}`).join('') ?? '');
  // An exact value is matched by other SQL than a plain one.
  for (const { index } of layout.primaryKey.slots) shape += isExact(row[index]) ? `x${index}` : '';
  if (write.kind === 'insert') {
    for (const slot of generatedSlots) {
      shape += writtenValue(write, slot) === undefined ? `,${slot.index}` : '';
    }
    return shape;
  }
  if (!write.isFirst && layout.type.baseType) shape += ' again';
  for (const { index } of write.slots) shape += `,${index}`;
  for (const { index } of comparedTokens(write)) {
    shape += original![index] === null ? ';null' : isExact(original![index]) ? ';x' : ';';
  }
  return shape;
}

function withinLimits({ dialect }: StoreContext, writes: readonly Write[]): Write[][] {
  const { kind, slots, change } = writes[0]!;
  const { primaryKey, tokenSlots } = change.layout;
  const width = slots.length + primaryKey.slots.length + tokenSlots.length + (change.pairSlots?.length ?? 0);
  if (kind === 'delete') return chunked(writes, keysPerStatement(dialect, widthOfDelete(writes, width)));
  const mostRows = Math.min(MOST_ROWS, Math.floor(dialect.maxParameters / width));
  const chunks: Write[][] = [];
  let start = 0;
  let bytes = 0;
  for (let at = 0; at < writes.length; at++) {
    const size = sizeOf(writes[at]!);
    if (at > start && (bytes + size > MOST_BYTES || at - start === mostRows)) {
      chunks.push(writes.slice(start, at));
      start = at;
      bytes = 0;
    }
    bytes += size;
  }
  chunks.push(writes.slice(start));
  return chunks;
}

/** A parent guard lists one more key or foreign key for each row, at most. Lists of single values need no room. */
function widthOfDelete(writes: readonly Write[], width: number): number {
  const { primaryKey, dependentEnds } = writes[0]!.change.layout;
  const widest = Math.max(primaryKey.slots.length, ...dependentEnds.map(({ slots }) => slots.length));
  return (width > 1 || widest > 1) && writes.some(causeOf) ? width + widest : width;
}

function sizeOf({ slots, change }: Write): number {
  let size = 0;
  for (let at = 0; at < slots.length; at++) {
    const value = change.row[slots[at]!.index];
    if (typeof value === 'string' || (typeof value === 'object' && ArrayBuffer.isView(value))) {
      size += value.length;
    }
  }
  return size;
}
