import type { SkipNavigation } from '../../model/model';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import { instantiate } from './instantiate';
import type { SkipTargets } from '../state/foreign-key-state';
import type { SkipEdit } from './change-detector';

/** Removes a join row for each target that a skip navigation lost, and makes one for each that it gained. */
export function applySkipEdits(fixUp: NavigationFixer, edits: readonly SkipEdit[]): void {
  fixUp.followJoins();
  for (const { targets, lost } of edits) {
    for (const join of lost.flatMap((target) => targets.joinsByTarget.get(target) ?? [])) {
      join.removedBy = targets.navigation;
      fixUp.note(join);
    }
  }
  for (const { targets, gained } of edits) {
    // The other end may have gained the same pair, and one row serves both.
    fixUp.followJoins();
    const unjoined = gained.filter((target) => !targets.has(target));
    const unlinked = unjoined.length > 0 ? unlinkedJoins(targets) : undefined;
    for (const target of unjoined) {
      const join = unlinked!.get(target);
      if (join) restoreJoin(fixUp, join);
      else makeJoin(fixUp, targets.navigation, targets.source, target);
    }
  }
}

/** The join rows that a skip navigation removed. A pair that is linked again keeps its row, and its payload. */
function unlinkedJoins({ source, navigation }: SkipTargets): Map<Entry | undefined, Entry> {
  const joins =
    source.dependents.get(source.layout.principalEndOf(navigation.relationship)!)?.entries() ?? [];
  const unlinked = joins.filter(({ removedBy }) => typeof removedBy === 'object');
  return new Map(unlinked.map((join) => [join.linkOf(navigation.targetRelationship)!.principal, join]));
}

function restoreJoin(fixUp: NavigationFixer, join: Entry): void {
  join.removedBy = undefined;
  fixUp.note(join);
}

function makeJoin(fixUp: NavigationFixer, navigation: SkipNavigation, source: Entry, target: Entry): void {
  const type = navigation.joinEntityType;
  const join = fixUp.graph.discover(type, instantiate(type));
  fixUp.connect(join.linkOf(navigation.relationship)!, source);
  fixUp.connect(join.linkOf(navigation.targetRelationship)!, target);
}
