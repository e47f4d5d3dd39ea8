import type { ColumnSlot } from '../../model';
import { isMissing } from '../../util/type-guards';
import { fromDbValue, INVALID, type DbValue } from '../../values/db-value';
import { invalidVersion } from '../errors/tracking-errors';
import type { Entry } from '../state/entry';
import type { SnapshotValue } from '../state/snapshot-value';

/** The row that an update or a delete expects to find. If the user has assigned the version, that one is expected. */
export function expectedRowOf(entry: Entry): readonly SnapshotValue[] {
  const original = entry.original!;
  const slot = entry.layout.versionSlot;
  if (!slot) return original;
  const version = entry.currentValueAt(slot);
  if (version === INVALID) throw invalidVersion(entry, slot);
  return isMissing(version) || version === original[slot.index]
    ? original
    : original.with(slot.index, version);
}

/** The version after `version`. A row that has none gets 1. */
export function nextVersion({ property }: ColumnSlot, version: SnapshotValue): DbValue {
  const current = isMissing(version)
    ? 0
    : fromDbValue({ ...property, conversion: undefined }, version as DbValue);
  return property.type === 'bigint' ? BigInt(current as bigint) + 1n : Number(current) + 1;
}
