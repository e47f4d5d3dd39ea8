import { deletesLoadedDependents } from '../../common/delete-behavior';
import type { Entry } from '../state/entry';
import type { Dependents, ForeignKeyState } from '../state/foreign-key-state';
import { principalIsDeleted, severedRequired } from '../errors/messages';
import { findStrays } from './unreachable';

export interface Deletes {
  /** Each entity that goes, with the link that takes it along, or that it was severed from, if one does. */
  readonly doomed: ReadonlyMap<Entry, ForeignKeyState | undefined>;
  /** The links of surviving dependents whose principal goes, and whose foreign key becomes null. */
  readonly released: ReadonlySet<ForeignKeyState>;
}

/** Applies the delete behaviours to the final graph. It changes nothing, so a failed save has nothing to undo. */
export function decideDeletes(noted: readonly Entry[]): Deletes {
  const doomed = new Map<Entry, ForeignKeyState | undefined>();
  const unsupported: ForeignKeyState[] = [];
  const loseSupport = (link: ForeignKeyState): void => {
    if (!deletesLoadedDependents(link.end.relationship.deleteBehavior)) unsupported.push(link);
    else if (!doomed.has(link.dependent)) doomed.set(link.dependent, link);
  };

  for (const stray of findStrays(noted)) doomed.set(stray, undefined);
  for (const entry of noted) {
    if (entry.removedBy) doomed.set(entry, undefined);
    for (const link of entry.links) {
      if (link.isSevered) loseSupport(link);
    }
  }
  for (const principal of doomed.keys()) {
    if (principal.dependents.size === 0) continue;
    for (const group of principal.dependents.values()) {
      if (!isLeftToDatabase(group)) group.links.forEach(loseSupport);
    }
  }

  const released = unsupported.filter((link) => !doomed.has(link.dependent));
  const broken = released.find((link) => link.end.relationship.isRequired);
  if (broken) throw broken.isSevered ? severedRequired(broken) : principalIsDeleted(broken);
  return { doomed, released: new Set(released) };
}

function isLeftToDatabase({ end, principal }: Dependents): boolean {
  return end.relationship.deleteBehavior === 'ClientNoAction' && !principal!.isNew;
}
