import { detectChanges } from '../fix-up/detect-changes';
import type { NavigationFixer } from '../fix-up/navigation-fixer';
import { checkNavigationIsWritable } from '../fix-up/navigation-values';
import { untrack } from '../fix-up/untrack';
import { setProperty, setReference } from '../objects/write-members';
import type { Entry, ForeignKeyState, NavigationContents } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import { decideDeletes, type Deletes } from './deletes';
import { ignoreErrors } from './generated-members';

/** Throws now, while the save can still be rolled back, if `acceptDeletes` could not update a surviving object. */
export function checkSurvivorsAreWritable({ deletedEntries, nulledForeignKeys }: Deletes): void {
  if (deletedEntries.size === 0) return;
  const navigations = new Set<NavigationContents>();
  deletedEntries.forEach((_cause, { foreignKeys, joinedPairs }) => {
    for (let at = 0; at < foreignKeys.length; at++) {
      const { dependentSet } = foreignKeys[at]!;
      if (dependentSet?.principal && !deletedEntries.has(dependentSet.principal)) {
        navigations.add(dependentSet);
      }
    }
    if (!joinedPairs) return;
    for (const pair of joinedPairs) {
      if (pair && !deletedEntries.has(pair.targets.source)) navigations.add(pair.targets);
    }
  });
  navigations.forEach(checkNavigationIsWritable);
  for (const foreignKey of nulledForeignKeys) {
    if (!foreignKey.hasPendingEdit) clearAndRestore(foreignKey);
  }
}

/** Untracks the deleted entities. One that the user has brought back during the save becomes new, to be inserted again. */
export function acceptDeletes(fixer: NavigationFixer, deletes: Deletes): void {
  const deleted = stillDeleted(deletes);
  for (const entry of deleted === deletes.deletedEntries ? [] : deletes.deletedEntries.keys()) {
    if (!deleted.has(entry)) fixer.identityMap.markNew(entry);
  }
  for (const foreignKey of deletes.nulledForeignKeys) {
    const { principal } = foreignKey;
    if (!principal || !deleted.has(principal)) continue;
    ignoreErrors(() => {
      if (!foreignKey.hasPendingEdit) fixer.sever(foreignKey);
    });
  }
  untrack(fixer, [...deleted.keys()]);
}

/** Fix-up takes in the edits that were made during the save, such as moving a child away from a deleted parent. */
export function detectEditsDuringSave(
  identityMap: IdentityMap,
  { deletedEntries, nulledForeignKeys }: Deletes,
): void {
  const entries: Entry[] = [];
  let mayMatter = nulledForeignKeys.size > 0;
  deletedEntries.forEach((cause, entry) => {
    mayMatter ||= cause !== undefined;
    if (cause?.hasPendingEdit) entries.push(entry);
  });
  if (!mayMatter) return;
  const survivors = identityMap.entries.toArray().filter((entry) => !deletedEntries.has(entry));
  detectChanges(identityMap, entries.concat(survivors));
}

function stillDeleted({ deletedEntries }: Deletes): Deletes['deletedEntries'] {
  let hasComeBack = false;
  deletedEntries.forEach((cause, { removedBy }) => {
    hasComeBack ||= !removedBy && !(cause && (cause.isSevered || deletedEntries.has(cause.principal!)));
  });
  if (!hasComeBack) return deletedEntries;
  let current = deletedEntries;
  ignoreErrors(() => (current = decideDeletes([...deletedEntries.keys()]).deletedEntries));
  const isGone = (each: Entry): boolean => current.has(each) || !each.isTracked;
  return new Map([...deletedEntries].filter(([each]) => isGone(each)));
}

function clearAndRestore(foreignKey: ForeignKeyState): void {
  const { dependent, end, dependentSet } = foreignKey;
  setReference(foreignKey, undefined);
  setReference(foreignKey, dependentSet);
  for (const slot of end.nullableSlots) {
    const value = dependent.read(slot);
    setProperty(dependent, slot, null);
    setProperty(dependent, slot, value);
  }
}
