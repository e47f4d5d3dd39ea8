import { listed, upperFirst } from '../../common/text';
import { memberText, relationshipText } from '../../model/describe';
import type { EntityType } from '../../model/model';
import { entryText } from '../errors/describe';
import { pathOfSlot } from '../../model/row-layout';
import type { Entry } from '../state/entry';
import type { ForeignKeyState } from '../state/foreign-key-state';
import type { Plan, RowChange } from './plan-changes';

/** One row that a save would write. */
export interface PendingChange {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly entityType: EntityType;
  /** For a join entity with no class, an empty object that `entry()` accepts. */
  readonly entity: object;
  /** The properties that an update writes, as `title` or `address.city`. */
  readonly properties: readonly string[];
  /** Such as "Post 7 is deleted: its Blog is, and Post.blog cascades." */
  readonly description: string;
}

const DONE = { insert: 'inserted', update: 'updated', delete: 'deleted' } as const;

export function describeChange(plan: Plan, change: RowChange): PendingChange {
  const { kind, entry } = change;
  return {
    kind,
    entityType: entry.type,
    entity: entry.entity,
    properties: kind === 'update' ? change.slots.map(pathOfSlot) : [],
    description: `${upperFirst(entryText(entry))} is ${DONE[kind]}: ${reasonFor(plan, change)}.`,
  };
}

function reasonFor(plan: Plan, change: RowChange): string {
  if (change.kind === 'insert') return whyInserted(change.entry);
  return change.kind === 'update'
    ? whyUpdated(plan, change)
    : whyDeleted(change.entry, plan.doomed.get(change.entry));
}

function whyInserted(entry: Entry): string {
  if (!entry.isImplicit) return 'it was added';
  const pair = entry.pairs?.find((candidate) => candidate !== undefined);
  if (pair) {
    return `${entryText(pair.target)} is in the ${pair.targets.navigation.name} of ${entryText(pair.targets.source)}`;
  }
  const held = entry.links.find(({ principal, end }) => principal && end.relationship.principalToDependent);
  if (held) return `it is in the ${held.group!.navigation!.name} of ${entryText(held.principal!)}`;
  const [referring] = [...entry.dependents.values()].flatMap((group) => group.entries());
  return referring ? `${entryText(referring)} refers to it` : 'a tracked entity led to it';
}

function whyUpdated({ released }: Plan, { entry, slots }: RowChange): string {
  const relinked = entry.links.filter(({ end }) => end.slots.some((slot) => slots.includes(slot)));
  const edited = slots.filter((slot) => !relinked.some(({ end }) => end.slots.includes(slot)));
  const reasons = relinked.map((link) => whyRelinked(link, released.has(link)));
  if (edited.length > 0) reasons.push(`${listed(edited.map(pathOfSlot))} changed`);
  return reasons.join('; ');
}

function whyRelinked(
  { end: { relationship }, group, principal }: ForeignKeyState,
  isReleased: boolean,
): string {
  const name = relationshipText(relationship);
  if (isReleased) {
    return `its ${relationship.principal.name} is deleted, and ${name} is set to null (${relationship.deleteBehavior})`;
  }
  if (!group) return `it was taken from its ${relationship.principal.name}, and ${name} is optional`;
  return `it moves to ${principal ? entryText(principal) : `another ${relationship.principal.name}`}`;
}

function whyDeleted({ removedBy }: Entry, link: ForeignKeyState | undefined): string {
  if (!link) {
    return typeof removedBy === 'object' ? `${memberText(removedBy)} lost the link` : 'it was removed';
  }
  const { relationship } = link.end;
  const cause = link.isSevered
    ? `it was taken from its ${relationship.principal.name}`
    : `its ${relationship.principal.name} is`;
  return `${cause}, and ${relationshipText(relationship)} cascades`;
}
