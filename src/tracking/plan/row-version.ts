import { rowLayoutOf, type ColumnSlot, type Model, type RowLayout } from '../../model';
import { getOrAdd } from '../../util/collections';
import { isMissing } from '../../util/type-guards';
import { fromDbValue, INVALID, type DbValue } from '../../values/db-value';
import { invalidVersion } from '../errors/tracking-errors';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import type { SnapshotValue } from '../state/snapshot-value';
import { writtenEntries, type Deletes } from './deletes';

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

const versionedOwnership = new WeakMap<Model, boolean>();

/**
 * Owned rows are part of their owner. These are the stored owners, at any depth, whose version covers a row that
 * the save writes, and which are not written themselves.
 */
export function versionedOwnersOf(
  { model, storedByKey }: IdentityMap,
  insertedAndUpdatedEntries: readonly Entry[],
  deletes: Deletes,
): Entry[] {
  if (!getOrAdd(versionedOwnership, model, hasVersionedOwner)) return [];
  const written = writtenEntries(insertedAndUpdatedEntries, deletes);
  const parts = new Set(written.filter(({ type }) => type.isOwned));
  const owners = new Set<Entry>();
  for (const part of parts) {
    const { principal, end, storedKey } = part.foreignKeyOf(part.type.ownership!)!;
    const owner = principal ?? storedByKey.get(end.principalKey, storedKey);
    if (owner?.type.isOwned) parts.add(owner);
    if (owner?.layout.versionSlot && !owner.isNew) owners.add(owner);
  }
  if (owners.size > 0) for (const entry of written) owners.delete(entry);
  return [...owners];
}

function hasVersionedOwner({ entityTypes }: Model): boolean {
  return entityTypes.some((type) => !type.sharesOwnerTable && isVersionedOwner(rowLayoutOf(type)));
}

/** Whether the row has a version, and owns rows in other tables. */
export function isVersionedOwner({ versionSlot, principalEnds }: RowLayout): boolean {
  return versionSlot !== undefined && principalEnds.some(({ relationship }) => relationship.isOwnership);
}
