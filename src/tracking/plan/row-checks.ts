import type { ColumnSlot, Relationship } from '../../model';
import { EMPTY } from '../../util/collections';
import type { Entry } from '../state/entry';
import type { VersionRequest } from '../state/identity-map';
import type { SnapshotValue } from '../state/snapshot-value';
import type { RowChange, StoredRowCheck } from './change-set';
import { EDITED } from './reasons';
import { expectedRowOf } from './row-version';

/** What is known of a save when its checks are listed. */
interface CheckedSave {
  /** The entry of each of `rows`, at the same position. */
  readonly written: readonly Entry[];
  readonly rows: readonly RowChange[];
  readonly holders: ReadonlyMap<Entry, Relationship>;
  readonly versionRequests: ReadonlyMap<Entry, VersionRequest>;
}

/**
 * Lists the stored rows that a save must lock and check before it writes. A stale row is then reported as stale, and not
 * as a broken constraint or a deadlock that some earlier write would meet.
 */
export function rowChecksOf({ written, rows, holders, versionRequests }: CheckedSave): StoredRowCheck[] {
  const checks = new Map<Entry, StoredRowCheck>();
  const add = (entry: Entry, comparesTokens: boolean, comparesValues: boolean): void => {
    const other = checks.get(entry);
    checks.set(entry, {
      change: other?.change ?? unchangedRowOf(entry),
      comparesTokens: comparesTokens || other?.comparesTokens === true,
      comparesValues: comparesValues || other?.comparesValues === true,
    });
  };

  rows.forEach(({ kind, layout, pairSlots, reason }, position) => {
    if (kind === 'insert' || pairSlots) return;
    const comparesValues = reason.kind !== 'cascade' && mayBeAnotherRow(written[position]!);
    if (comparesValues || layout.tokenSlots.length > 0) add(written[position]!, true, comparesValues);
  });
  const deleted = new Set(holders.size > 0 ? written.filter((_, at) => rows[at]!.kind === 'delete') : []);
  for (const [holder, { isOwnership }] of holders) {
    if (isOwnership) add(holder, false, !deleted.has(holder) && mayBeAnotherRow(holder));
  }
  for (const [entry, { comparesTokens }] of versionRequests) {
    if (comparesTokens && entry.isTracked && hasKnownTokens(entry)) add(entry, true, false);
  }
  return [...checks.values()];
}

/**
 * Owned rows are numbered within their owner, and a deleted row's number is used again. So only the values show that a
 * row is still the one that was loaded. The values of an attached object are not known to be the row's.
 */
function mayBeAnotherRow({ layout, isAttached }: Entry): boolean {
  return layout.type.isOwned && !isAttached && layout.primaryKey.slots.some(isOrdinal);
}

function isOrdinal({ property }: ColumnSlot): boolean {
  return property.generation === 'ordinal';
}

function hasKnownTokens({ layout, original }: Entry): boolean {
  return layout.tokenSlots.every(({ index }) => original?.[index] !== undefined);
}

function unchangedRowOf(entry: Entry): RowChange {
  const { layout, entity } = entry;
  const original = expectedRowOf(entry);
  return {
    kind: 'update',
    layout,
    entity,
    reason: EDITED,
    original,
    row: original as SnapshotValue[],
    slots: EMPTY,
    generatedSlots: EMPTY,
    newPrincipals: EMPTY,
    storedPrincipalKeys: EMPTY,
    pairSlots: undefined,
    rowsWritten: 0,
  };
}
