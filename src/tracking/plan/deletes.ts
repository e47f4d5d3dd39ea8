import { deletesLoadedDependents } from '../../model';
import { principalIsDeleted, severedRequired } from '../errors/relationship-errors';
import type { DependentSet, Entry, ForeignKeyState } from '../state/entry';
import { findUnreachable } from './unreachable';

export interface Deletes {
  /**
   * The entities that the save deletes, and the new ones that it drops. For an orphan or a cascade, the value is the
   * foreign key that causes the delete.
   */
  readonly deletedEntries: ReadonlyMap<Entry, ForeignKeyState | undefined>;
  /** The foreign keys that are set to null, because their principal is deleted and their dependent is not. */
  readonly nulledForeignKeys: ReadonlySet<ForeignKeyState>;
}

/** Applies the relationships' delete behaviours. It changes no object, so a failed save has nothing to undo. */
export function decideDeletes(dirtyEntries: readonly Entry[]): Deletes {
  const deletedEntries = new Map<Entry, ForeignKeyState | undefined>();
  const withoutPrincipal: ForeignKeyState[] = [];
  const losePrincipal = (foreignKey: ForeignKeyState): void => {
    if (!deletesLoadedDependents(foreignKey.end.relationship.deleteBehavior)) {
      withoutPrincipal.push(foreignKey);
    } else if (!deletedEntries.has(foreignKey.dependent)) {
      deletedEntries.set(foreignKey.dependent, foreignKey);
    }
  };

  for (const entry of findUnreachable(dirtyEntries)) deletedEntries.set(entry, undefined);
  dirtyEntries.forEach((entry) => {
    if (entry.removedBy) deletedEntries.set(entry, undefined);
    for (let at = 0; at < entry.foreignKeys.length; at++) {
      if (entry.foreignKeys[at]!.isSevered) losePrincipal(entry.foreignKeys[at]!);
    }
  });
  // This loop also visits the entries that it adds, so a cascade can have any depth.
  deletedEntries.forEach((_cause, principal) => {
    if (principal.layout.principalEnds.length === 0) return;
    for (const dependentSet of principal.dependentSets) {
      if (!isLeftToDatabase(dependentSet)) dependentSet.foreignKeys.forEach(losePrincipal);
    }
  });

  const nulled = withoutPrincipal.filter(({ dependent }) => !deletedEntries.has(dependent));
  const required = nulled.find(({ end }) => end.relationship.isRequired);
  if (required) throw required.isSevered ? severedRequired(required) : principalIsDeleted(required);
  return { deletedEntries, nulledForeignKeys: new Set(nulled) };
}

/** The entries whose rows a save writes: `insertedAndUpdatedEntries`, and the stored ones that it deletes. */
export function writtenEntries(
  insertedAndUpdatedEntries: readonly Entry[],
  { deletedEntries }: Deletes,
): readonly Entry[] {
  if (deletedEntries.size === 0) return insertedAndUpdatedEntries;
  return [...insertedAndUpdatedEntries, ...[...deletedEntries.keys()].filter(({ isNew }) => !isNew)];
}

function isLeftToDatabase({ end, principal }: DependentSet): boolean {
  return end.relationship.deleteBehavior === 'ClientNoAction' && !principal!.isNew;
}
