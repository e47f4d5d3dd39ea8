import type { ColumnCodec, Executor } from '../../sql';
import {
  singleWriteOf,
  type RowChange,
  type SnapshotValue,
  type StoredRowCheck,
  type Write,
} from '../../tracking';
import { sameJson } from '../../values/canonical-json';
import { INVALID, keyOfDbValue, plainValueOf } from '../../values/db-value';
import { readValue } from '../query/select-list';
import type { StoreContext } from '../store-context';
import { intoBatches } from './batches';
import { RowMatch } from './row-match';
import { StaleRows } from './write-problems';
import { writeRulesOf } from './write-rules';

/** Locks the rows of one class, and throws `StaleRows` for those that someone else has changed or deleted. */
export async function checkRows(
  context: StoreContext,
  executor: Executor,
  checks: readonly StoredRowCheck[],
): Promise<void> {
  const { layout } = checks[0]!.change;
  const { codecs, setByDatabase } = writeRulesOf(context, layout);
  const compared = new Set(checks.filter(({ comparesValues }) => comparesValues).map(({ change }) => change));
  const slots =
    compared.size > 0
      ? layout.slots.filter((slot) => !slot.property.isKey && !setByDatabase.includes(slot))
      : [];
  const isAsLoaded = ({ original }: RowChange, row: readonly unknown[]): boolean =>
    slots.every(({ index }, at) => holdsValue(codecs[index]!, row[at], original![index]));

  const stale: RowChange[] = [];
  for (const { writes } of intoBatches(context, checks.map(writeOf))) {
    const rows = await new RowMatch(context, writes).select(executor, slots, true);
    for (const [position, write] of writes.entries()) {
      const { change } = write;
      const row = rows[position];
      const isCurrent = row
        ? !compared.has(change) || isAsLoaded(change, row)
        : await hasOtherSpelling(context, executor, write);
      if (!isCurrent) stale.push(change);
    }
  }
  if (stale.length > 0) throw new StaleRows(stale);
}

/** If the only row to check is the first to be written, its write does the locking and the checking. */
export function isCheckedByFirstWrite(checks: readonly StoredRowCheck[][], first: Write): boolean {
  if (checks.length !== 1 || checks[0]!.length !== 1) return false;
  const { change, comparesValues } = checks[0]![0]!;
  return change.entity === first.change.entity && !comparesValues;
}

/** An attached object may have the key `'ABC'`, which the database matches to the row `'abc'`. */
async function hasOtherSpelling(context: StoreContext, executor: Executor, write: Write): Promise<boolean> {
  const isLoose = context
    .codecsOf(write.change.layout.primaryKey.slots)
    .some(({ comparesTextLoosely }) => comparesTextLoosely);
  return isLoose && (await new RowMatch(context, [write]).countAndLock(executor)) > 0;
}

function writeOf({ change, comparesTokens }: StoredRowCheck): Write {
  return { ...singleWriteOf(change), isFirst: comparesTokens };
}

/** A value that this session wrote may come back in another spelling, such as JSON with its keys in another order. */
function holdsValue(codec: ColumnCodec, raw: unknown, expected: SnapshotValue): boolean {
  if (expected === undefined || expected === INVALID) return true;
  const { storedType: type } = codec.mapping;
  const [stored, loaded] = [plainValueOf(readValue(codec, raw)), plainValueOf(expected)];
  if (type !== 'json') return keyOfDbValue(type, stored) === keyOfDbValue(type, loaded);
  return sameJson(JSON.parse(stored as string), JSON.parse(loaded as string));
}
