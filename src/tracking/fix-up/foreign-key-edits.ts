import type { Relationship } from '../../model/model';
import type { Entry } from '../state/entry';
import type { NavigationFixer } from './navigation-fixer';
import { KeyIndex } from '../state/key-index';
import type { ForeignKeyState, LinkEdit } from '../state/foreign-key-state';
import { keyDisagrees, sharedOwnedObject, twoDependents, twoPrincipals } from '../errors/messages';
import { keyOfValue, type SnapshotValue } from '../state/snapshot-value';
import type { IdentityMap } from '../state/identity-map';

/** Throws if edits contradict each other. It comes before any move, so that undoing one edit is enough. */
export function refuseConflicts(graph: IdentityMap, edits: readonly LinkEdit[]): void {
  const arrivals = new KeyIndex<Relationship, ForeignKeyState>();
  for (const edit of edits) {
    refuseTwoGains(edit);
    if (isOneToOne(edit.link)) refuseRival(graph, arrivals, edit);
  }
}

function principalOf({ referenced, gainedBy }: LinkEdit): Entry | undefined {
  return referenced ?? gainedBy;
}

function isOneToOne({ end, dependent }: ForeignKeyState): boolean {
  return end.relationship.kind === 'one-to-one' && !dependent.removedBy;
}

/** A gain beats a loss, so only two gains can contradict each other. */
function refuseTwoGains(edit: LinkEdit): void {
  const { link, key, referenced, gainedBy, alsoGainedBy } = edit;
  const { relationship } = link.end;
  const principal = principalOf(edit);
  if (!principal) return;
  const rival = gainedBy === principal ? alsoGainedBy : gainedBy;
  if (rival) {
    if (relationship.isOwnership) throw sharedOwnedObject(relationship, principal, rival);
    throw twoPrincipals(link, principal, rival, referenced !== undefined);
  }
  if (key !== undefined && !isForeignKeyOf(link, principal)) {
    throw keyDisagrees(link, principal, referenced !== undefined);
  }
}

function isForeignKeyOf({ dependent, end, key: formerKey }: ForeignKeyState, principal: Entry): boolean {
  const principalSlots = principal.layout.principalEndOf(end.relationship)!.slots;
  return end.slots.every((slot, position) => {
    const reading = dependent.currentValueAt(slot);
    if (dependent.isNew && formerKey === undefined && isPlaceholder(reading)) return true;
    return keyOfValue(slot, reading) === principal.keyAt([principalSlots[position]!]);
  });
}

/** What `blogId = 0` in a class leaves in a new object. */
function isPlaceholder(reading: SnapshotValue): boolean {
  return reading === 0 || reading === 0n || reading === '';
}

function refuseRival(
  graph: IdentityMap,
  arrivals: KeyIndex<Relationship, ForeignKeyState>,
  edit: LinkEdit,
): void {
  const { link, key } = edit;
  const { relationship, principalKey } = link.end;
  const destination = principalOf(edit) ?? graph.findByKey(principalKey, key) ?? key;
  const earlier = arrivals.get(relationship, destination);
  if (earlier) throw twoDependents(earlier, link);
  arrivals.set(relationship, destination, link);
}

/** Moves each link: to a principal, else to wherever its key leads, else nowhere. */
export function applyMoves(fixUp: NavigationFixer, edits: readonly LinkEdit[]): void {
  for (const edit of edits) {
    const { link, key } = edit;
    const principal = principalOf(edit);
    link.edit = undefined;
    if (principal) fixUp.connect(link, principal);
    else if (key !== undefined) fixUp.connectByKey(link, key);
    else fixUp.sever(link);
  }
}

/** A one-to-one's new dependent takes the old one's place. This comes after every move, so that two can swap. */
export function severReplacedDependents(fixUp: NavigationFixer, edits: readonly LinkEdit[]): void {
  for (const { link } of edits) {
    if (!isOneToOne(link)) continue;
    for (const other of link.group?.links ?? []) {
      if (other !== link) fixUp.sever(other);
    }
  }
}
