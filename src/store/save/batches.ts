import { chunked, groupBy } from '../../common/collections';
import type { DbValue } from '../../model/db-value';
import type { QueryDialect } from '../../sql/statements/query-dialect';
import type { ColumnSlot } from '../../model/row-layout';
import type { Write } from '../../tracking';
import { keysPerStatement } from '../statement';

/** Longer statements cost more to parse than they save in round trips. */
const MOST_ROWS = 1000;

/** Well below the 16 MiB packet of a MariaDB with default settings, even with every byte escaped. */
const MOST_BYTES = 4_000_000;

/** What a write puts into a slot. `undefined` leaves it to the database. */
export function cellOf({ change, nullSlots }: Write, slot: ColumnSlot): DbValue | undefined {
  return nullSlots.length > 0 && nullSlots.includes(slot)
    ? null
    : (change.row[slot.index] as DbValue | undefined);
}

/** Splits writes of one kind on one table into those that can share a statement. */
export function intoStatements(writes: readonly Write[], queries: QueryDialect): Write[][] {
  const shapes = [...groupBy(writes, shapeOf).values()];
  // Keys that the user gave go first, so that the database does not hand one of them out.
  const isNumbered = ([write]: Write[]): number =>
    Number(write!.change.generatedSlots.some(({ property }) => property.generation === 'increment'));
  return shapes
    .sort((a, b) => isNumbered(a) - isNumbered(b))
    .flatMap((shape) => withinLimits(shape, queries));
}

function shapeOf(write: Write): string {
  const { layout, original, generatedSlots } = write.change;
  let shape = layout.type.name;
  if (write.kind === 'insert') {
    for (const slot of generatedSlots) shape += cellOf(write, slot) === undefined ? `,${slot.index}` : '';
    return shape;
  }
  for (const { index } of write.slots) shape += `,${index}`;
  for (const { index } of tokensOf(write)) shape += original![index] === null ? ';null' : ';';
  return shape;
}

/** The concurrency tokens that the write compares. */
export function tokensOf({ isFirst, change }: Write): readonly ColumnSlot[] {
  return isFirst ? change.layout.tokenSlots : [];
}

function withinLimits(writes: readonly Write[], queries: QueryDialect): Write[][] {
  const { kind, slots, change } = writes[0]!;
  const { primaryKey, tokenSlots } = change.layout;
  const width = slots.length + primaryKey.slots.length + tokenSlots.length;
  if (kind === 'delete') return chunked(writes, keysPerStatement(queries, width));
  const mostRows = Math.min(MOST_ROWS, Math.floor(queries.maxParameters / width));
  const statements: Write[][] = [];
  let bytes = Infinity;
  for (const write of writes) {
    const size = sizeOf(write);
    if (bytes + size > MOST_BYTES || statements.at(-1)!.length === mostRows) {
      statements.push([]);
      bytes = 0;
    }
    statements.at(-1)!.push(write);
    bytes += size;
  }
  return statements;
}

function sizeOf({ slots, change }: Write): number {
  let size = 0;
  for (const { index } of slots) {
    const cell = change.row[index];
    if (typeof cell === 'string' || (typeof cell === 'object' && cell !== null)) size += cell.length;
  }
  return size;
}
