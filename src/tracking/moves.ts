import type { Relationship } from '../model/model';
import type { Entry } from './entry';
import type { FixUp } from './fix-up';
import { KeyIndex } from './key-index';
import type { Link } from './link';
import { keyDisagrees, sharedOwnedObject, twoDependents, twoPrincipals } from './problems';
import { keyOfReading, type KeyValue, type Reading } from './reading';
import type { LinkEdit } from './scan';
import type { TrackedGraph } from './tracked-graph';

/** Where a link goes: to a principal, else to wherever a key leads, else nowhere. */
export interface Move {
  readonly link: Link;
  readonly principal: Entry | undefined;
  readonly key: KeyValue;
}

/** Settles what each link's edits mean. It throws before anything has moved if they contradict each other. */
export function decideMoves(graph: TrackedGraph, edits: ReadonlyMap<Link, LinkEdit>): Move[] {
  const moves: Move[] = [];
  for (const [link, edit] of edits) moves.push(decideMove(link, edit));
  refuseRivals(graph, moves);
  return moves;
}

/** A gain beats a loss, so only two gains can contradict each other. */
function decideMove(link: Link, { hasNewKey, referenced, gainedBy }: LinkEdit): Move {
  const { relationship, slots } = link.end;
  const principal = referenced ?? gainedBy[0];
  const rival = gainedBy.find((other) => other !== principal);
  if (rival && relationship.isOwnership) throw sharedOwnedObject(relationship, principal!, rival);
  if (rival) throw twoPrincipals(link, principal!, rival, referenced !== undefined);

  const key = hasNewKey ? link.dependent.keyAt(slots) : undefined;
  if (principal && key !== undefined && !isForeignKeyOf(link, principal)) {
    throw keyDisagrees(link, principal, referenced !== undefined);
  }
  return { link, principal, key };
}

function isForeignKeyOf({ dependent, end, key: formerKey }: Link, principal: Entry): boolean {
  const principalSlots = principal.layout.principalEndOf(end.relationship)!.slots;
  return end.slots.every((slot, position) => {
    const reading = dependent.readingAt(slot);
    if (dependent.isNew && formerKey === undefined && isPlaceholder(reading)) return true;
    return keyOfReading(slot, reading) === principal.keyAt([principalSlots[position]!]);
  });
}

/** What `blogId = 0` in a class leaves in a new object. */
function isPlaceholder(reading: Reading): boolean {
  return reading === 0 || reading === 0n || reading === '';
}

function refuseRivals(graph: TrackedGraph, moves: readonly Move[]): void {
  const arrivals = new KeyIndex<Relationship, Link>();
  for (const { link, principal, key } of moves) {
    const { relationship, principalKey } = link.end;
    if (relationship.kind !== 'one-to-one' || link.dependent.removedBy) continue;
    const destination = principal ?? graph.findByKey(principalKey, key) ?? key;
    const earlier = arrivals.get(relationship, destination);
    if (earlier) throw twoDependents(earlier, link);
    arrivals.set(relationship, destination, link);
  }
}

export function applyMoves(fixUp: FixUp, moves: readonly Move[]): void {
  for (const { link, principal, key } of moves) {
    if (principal) fixUp.connect(link, principal);
    else if (key !== undefined) fixUp.connectByKey(link, key);
    else fixUp.sever(link);
  }
}

/** A one-to-one's new dependent takes the old one's place. This comes after every move, so that two can swap. */
export function severReplacedDependents(fixUp: FixUp, moves: readonly Move[]): void {
  for (const { link } of moves) {
    if (link.end.relationship.kind !== 'one-to-one' || link.dependent.removedBy) continue;
    for (const other of link.group?.links ?? []) {
      if (other !== link) fixUp.sever(other);
    }
  }
}
