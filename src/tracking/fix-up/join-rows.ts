import type { SkipNavigation } from '../../model';
import { instantiate } from '../objects/instantiate';
import type { Entry, SkipTargets } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';

/** The targets that the user added to one skip navigation, and removed from it, since the last fix-up. */
export interface SkipNavigationEdit {
  readonly targets: SkipTargets;
  readonly added: readonly Entry[];
  readonly removed: readonly Entry[];
}

/** Removes the join rows of each removed target, and creates a join row for each added target. */
export function applySkipNavigationEdits(fixer: NavigationFixer, edits: readonly SkipNavigationEdit[]): void {
  fixer.updateSkipTargets();
  for (const { targets, removed } of edits) {
    for (const join of removed.flatMap((target) => targets.joinsByTarget.get(target) ?? [])) {
      join.removedBy = targets.navigation;
      fixer.markDirty(join);
    }
  }
  for (const { targets, added } of edits) {
    // The user may have added the same pair at the other end too. One join row serves both ends.
    fixer.updateSkipTargets();
    const notJoined = added.filter((target) => !targets.has(target));
    const removedJoins = notJoined.length > 0 ? removedJoinRowsOf(targets) : undefined;
    for (const target of notJoined) {
      const join = removedJoins!.get(target);
      if (join) restoreJoinRow(fixer, join);
      else createJoinRow(fixer, targets.navigation, targets.source, target);
    }
  }
  fixer.updateSkipTargets();
}

/** The join rows that skip navigations have removed, by target. A pair that is added again keeps its row and payload. */
function removedJoinRowsOf({ source, navigation }: SkipTargets): Map<Entry | undefined, Entry> {
  const joins = source.dependentsOf(navigation.relationship).entries();
  const removed = joins.filter(({ removedBy }) => typeof removedBy === 'object');
  return new Map(removed.map((join) => [join.foreignKeyOf(navigation.targetRelationship)!.principal, join]));
}

function restoreJoinRow(fixer: NavigationFixer, join: Entry): void {
  join.removedBy = undefined;
  fixer.markDirty(join);
}

function createJoinRow(
  fixer: NavigationFixer,
  navigation: SkipNavigation,
  source: Entry,
  target: Entry,
): void {
  const type = navigation.joinEntityType;
  const join = fixer.identityMap.addImplicitEntry(type, instantiate(type));
  fixer.connect(join.foreignKeyOf(navigation.relationship)!, source);
  fixer.connect(join.foreignKeyOf(navigation.targetRelationship)!, target);
}
