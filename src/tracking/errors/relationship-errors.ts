// The wording of the RelationshipErrors that fix-up and planning throw.
import { memberText, relationshipText, type ColumnSlot, type Relationship } from '../../model';
import { qualified, upperFirst } from '../../util/text';
import type { Entry, ForeignKeyState } from '../state/entry';
import { entryText, valuesText } from './describe';
import { RelationshipError } from './errors';
import { editText } from './tracking-errors';

export function changedIdentifyingKey(
  { dependent, end }: ForeignKeyState,
  slot: ColumnSlot,
): RelationshipError {
  const message =
    `${editText(dependent, slot)}. This foreign key is part of the row's own key, so the row cannot move to another ` +
    `${end.relationship.principal.name}. Change it back, or remove ${entryText(dependent)} and add a new ${dependent.type.name}.`;
  return new RelationshipError('identifying-move', message, [dependent.entity]);
}

export function changedIdentifyingPrincipal({ dependent, principal }: ForeignKeyState): RelationshipError {
  const message =
    `${upperFirst(entryText(dependent))} cannot move to ${entryText(principal!)}, because its foreign key is part of its own key. ` +
    `Remove it, and add a new ${dependent.type.name}.`;
  return new RelationshipError('identifying-move', message, [dependent.entity, principal!.entity]);
}

/** `its blog is Blog 2`, or `it is in the posts of Blog 2`. */
function principalText({ end }: ForeignKeyState, principal: Entry, isByReference: boolean): string {
  const { dependentToPrincipal, principalToDependent } = end.relationship;
  if (isByReference) return `its ${dependentToPrincipal!.name} is ${entryText(principal)}`;
  return `it is in the ${principalToDependent?.name ?? 'dependents'} of ${entryText(principal)}`;
}

export function twoPrincipals(
  foreignKey: ForeignKeyState,
  first: Entry,
  second: Entry,
  isByReference: boolean,
): RelationshipError {
  const { dependent, end } = foreignKey;
  const message =
    `${upperFirst(entryText(dependent))} can have only one ${end.relationship.principal.name} in ${relationshipText(end.relationship)}, ` +
    `but ${principalText(foreignKey, first, isByReference)}, and ${principalText(foreignKey, second, false)}. Undo one of these two edits.`;
  return new RelationshipError('conflicting-edits', message, [dependent.entity, first.entity, second.entity]);
}

export function keyDisagrees(
  foreignKey: ForeignKeyState,
  principal: Entry,
  isByReference: boolean,
): RelationshipError {
  const { dependent, end } = foreignKey;
  const values = valuesText(end.slots.map((slot) => dependent.read(slot)));
  const message =
    `Two edits of ${entryText(dependent)} contradict each other: ${qualified(dependent.type, end.relationship.foreignKey)} is ${values}, ` +
    `but ${principalText(foreignKey, principal, isByReference)}. Change only one of them, or make them agree.`;
  return new RelationshipError('conflicting-edits', message, [dependent.entity, principal.entity]);
}

export function twoDependents(
  { dependent: first, end: { relationship } }: ForeignKeyState,
  { dependent: second }: ForeignKeyState,
): RelationshipError {
  const message =
    `${upperFirst(entryText(first))} and ${entryText(second)} were given the same ${relationship.principal.name}, ` +
    `but ${relationshipText(relationship)} is one-to-one. Undo one of these two edits.`;
  return new RelationshipError('conflicting-edits', message, [first.entity, second.entity]);
}

export function sharedOwnedObject(ownership: Relationship, first: Entry, second: Entry): RelationshipError {
  const message =
    `${upperFirst(entryText(first))} and ${entryText(second)} hold the same object in ${memberText(ownership.principalToDependent!)}, ` +
    'but an owned object with a row of its own can have only one owner. Give each owner its own copy.';
  return new RelationshipError('shared-owned-object', message, [first.entity, second.entity]);
}

function requiredText({ dependent, end: { relationship } }: ForeignKeyState): string {
  return (
    `${relationshipText(relationship)} is required, and its delete behaviour, ${relationship.deleteBehavior}, does not delete dependents. ` +
    `Give the ${dependent.type.name} another ${relationship.principal.name}, pass it to remove(), ` +
    'or mark the relationship @OnDelete(DeleteBehavior.Cascade).'
  );
}

export function severedRequired(foreignKey: ForeignKeyState): RelationshipError {
  const { dependent, end } = foreignKey;
  const message = `${upperFirst(entryText(dependent))} no longer has its ${end.relationship.principal.name}. ${requiredText(foreignKey)}`;
  return new RelationshipError('severed-required', message, [dependent.entity]);
}

export function principalIsDeleted(foreignKey: ForeignKeyState): RelationshipError {
  const { dependent, principal } = foreignKey;
  const message = `${upperFirst(entryText(dependent))} depends on ${entryText(principal!)}, which is being deleted. ${requiredText(foreignKey)}`;
  return new RelationshipError('principal-deleted', message, [dependent.entity, principal!.entity]);
}

export function repeatedOwnedObject(ownership: Relationship, owner: Entry): RelationshipError {
  const message =
    `${memberText(ownership.principalToDependent!)} holds the same object twice on ${entryText(owner)}, but each owned object is stored as one row. ` +
    'Put a copy in the second place.';
  return new RelationshipError('shared-owned-object', message, [owner.entity]);
}

/** `cause` is the foreign key that makes the save delete an entity which the `beforeSave` hook passed to `add()`. */
export function cannotBeKept({ dependent, principal, end }: ForeignKeyState): RelationshipError {
  const { relationship } = end;
  const { name } = relationship.principal;
  const start = `The beforeSave hook passed ${entryText(dependent)} to add(), but its row cannot be kept, because`;
  if (!principal) {
    const message = `${start} it cannot go back to its ${name} in ${relationshipText(relationship)}. Give it another ${name}, or let it be deleted.`;
    return new RelationshipError('severed-required', message, [dependent.entity]);
  }
  const message =
    `${start} ${entryText(principal)} is being deleted and ${relationshipText(relationship)} cascades. ` +
    `Pass ${entryText(principal)} to add() too, or give ${entryText(dependent)} another ${name}.`;
  return new RelationshipError('principal-deleted', message, [dependent.entity, principal.entity]);
}
