import type { Relationship } from '../../model';
import { newList } from '../../util/collections';
import { detectChanges } from '../fix-up/detect-changes';
import type { Entry } from '../state/entry';
import type { IdentityMap, VersionRequest } from '../state/identity-map';
import type { CapturedRow } from '../state/tracked-row';
import type { ChangeSet, RowChange } from './change-set';
import { ChangeChecker } from './check-changes';
import { decideDeletes, writtenEntries, type Deletes } from './deletes';
import { holdersOf } from './holders';
import { RowChangeBuilder } from './row-change-builder';
import { rowChecksOf } from './row-checks';

/** A change set, together with what tracking needs in order to accept it after the save. */
export interface SavePlan extends Deletes {
  readonly changeSet: ChangeSet;
  /** The entry of each of `changeSet.insertsAndUpdates`, at the same position. */
  readonly insertedAndUpdatedEntries: readonly Entry[];
  /** What the members of each of those entries held when the plan was made, at the same position. */
  readonly capturedRows: readonly CapturedRow[];
  /** The requests that this save meets. */
  readonly versionRequests: ReadonlyMap<Entry, VersionRequest>;
}

/** Runs fix-up, and works out every row that a save must write. Apart from fix-up, no object is changed. */
export function planChanges(identityMap: IdentityMap): SavePlan {
  const dirtyEntries = detectChanges(identityMap);
  const deletes = decideDeletes(dirtyEntries);
  const { deletedEntries, nulledForeignKeys } = deletes;
  const builder = new RowChangeBuilder(deletes);
  const checker = new ChangeChecker(identityMap, deletes);
  const insertsAndUpdates = newList<RowChange>();
  const insertedAndUpdatedEntries = newList<Entry>();
  const capturedRows = newList<CapturedRow>();
  const record = (entry: Entry, change: RowChange | undefined, captured: CapturedRow): void => {
    if (!change) return;
    checker.check(entry, change);
    insertsAndUpdates.push(change);
    insertedAndUpdatedEntries.push(entry);
    capturedRows.push(captured);
  };

  withNulledDependents(dirtyEntries, deletes).forEach((entry) => {
    if (deletedEntries.size > 0 && deletedEntries.has(entry)) return;
    const captured = entry.capture();
    record(
      entry,
      entry.original ? builder.updateOf(entry, captured) : builder.insertOf(entry, captured),
      captured,
    );
  });
  const deletedRows = deletedEntries.size > 0 ? deletedRowsOf(deletes, builder, checker) : undefined;
  const holders = holdersOf(identityMap, writtenEntries(insertedAndUpdatedEntries, deletes));
  for (const holder of versionsToRaise(holders, insertedAndUpdatedEntries, deletes)) {
    const captured = holder.capture();
    record(holder, builder.updateOf(holder, captured, holders.get(holder)), captured);
  }

  const rows = deletedRows ? insertsAndUpdates.concat(deletedRows) : insertsAndUpdates;
  const versionRequests = new Map(identityMap.versionRequests);
  const written = writtenEntries(insertedAndUpdatedEntries, deletes);
  const changeSet = {
    rows,
    insertsAndUpdates,
    checks: rowChecksOf({ written, rows, holders, versionRequests }),
  };
  return {
    deletedEntries,
    nulledForeignKeys,
    changeSet,
    insertedAndUpdatedEntries,
    capturedRows,
    versionRequests,
  };
}

/** The holders that have a version, and are not written anyway. */
function versionsToRaise(
  holders: ReadonlyMap<Entry, Relationship>,
  insertedAndUpdatedEntries: readonly Entry[],
  { deletedEntries }: Deletes,
): Set<Entry> {
  const versioned = new Set(
    [...holders.keys()].filter((each) => each.layout.versionSlot && !deletedEntries.has(each)),
  );
  if (versioned.size > 0) for (const entry of insertedAndUpdatedEntries) versioned.delete(entry);
  return versioned;
}

function deletedRowsOf(
  { deletedEntries }: Deletes,
  builder: RowChangeBuilder,
  checker: ChangeChecker,
): RowChange[] {
  const rows = newList<RowChange>();
  deletedEntries.forEach((cause, entry) => {
    // A new entity that is dropped has no row to delete.
    if (!entry.original) return;
    const change = builder.deleteOf(entry, cause);
    checker.check(entry, change);
    rows.push(change);
  });
  return rows;
}

/** A dependent whose foreign key is set to null must be written, although fix-up has found no edit in it. */
function withNulledDependents(entries: readonly Entry[], { nulledForeignKeys }: Deletes): readonly Entry[] {
  if (nulledForeignKeys.size === 0) return entries;
  return [...new Set([...entries, ...Array.from(nulledForeignKeys, ({ dependent }) => dependent)])];
}
