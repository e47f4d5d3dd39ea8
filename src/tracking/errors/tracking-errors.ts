import { classOf } from '../../common/members';
import { listed, qualified, shown, upperFirst } from '../../common/text';
import { isCollection, isObject, isPlainObject } from '../../common/values';
import { memberText, relationshipText } from '../../model/describe';
import type { EntityType, NavigationBase, Property, Relationship } from '../../model/model';
import { entryText, storedOrCurrent, valuesText } from './describe';
import { pathOfSlot } from '../../model/row-layout';
import type { Entry } from '../state/entry';
import { RelationshipError, TrackingError } from './errors';
import type { ColumnSlot, UniqueConstraint } from '../../model/row-layout';
import type { ForeignKeyState } from '../state/foreign-key-state';
import type { RowChange } from '../plan/plan-changes';

const LONGEST_SHOWN_CYCLE = 8;

function kindOf(value: unknown): string {
  if (!isObject(value) || isCollection(value)) return shown(value);
  return isPlainObject(value) ? 'a plain object' : `an instance of ${shown(classOf(value))}`;
}

export function notAnEntity(value: unknown): TrackingError {
  const message = `Expected an entity, but got ${kindOf(value)}. Make the object with new, from a class that is in the model.`;
  return new TrackingError('not-an-entity', message);
}

export function ownedByItself(type: EntityType): TrackingError {
  const place = memberText(type.ownership!.principalToDependent!);
  const message = `${type.name} is owned, so it is tracked through its owner. Put it into ${place}, or take it out.`;
  return new TrackingError('not-an-entity', message);
}

export function abstractInstance({ name }: EntityType): TrackingError {
  return new TrackingError(
    'not-an-entity',
    `${name} is abstract, so it has no rows. Use one of its subclasses.`,
  );
}

export function wrongItem(navigation: NavigationBase, value: unknown): TrackingError {
  const { name } = navigation.target;
  const message = `${memberText(navigation)} holds ${kindOf(value)}. Give it an object made with new ${name}(), or from a subclass that is in the model.`;
  return new TrackingError('not-an-entity', message);
}

export function notACollection(navigation: NavigationBase, value: unknown): TrackingError {
  const message = `${memberText(navigation)} is ${kindOf(value)}. Give it an array or a Set.`;
  return new TrackingError('not-an-entity', message);
}

export function notTracked(value: unknown): TrackingError {
  const message = `${upperFirst(kindOf(value))} is not tracked here. Load it, or pass it to add() or attach(), first.`;
  return new TrackingError('not-tracked', message);
}

export function readOnlyNavigation(navigation: NavigationBase, cause: unknown): TrackingError {
  const message = `${memberText(navigation)} cannot be set. Give it a setter, or name its field: navigation('${navigation.name}').hasField('…').`;
  return new TrackingError('read-only-navigation', message, { cause });
}

export function undecoratedMember(type: EntityType, property: Property): TrackingError {
  const message =
    `${qualified(type, [property])} has a value, but no decorator, so the model made a shadow property of that name ` +
    `and the value would not be saved. Decorate it: @Property() ${property.name}.`;
  return new TrackingError('undecorated-member', message);
}

export function missingKey(entry: Entry, action: string): TrackingError {
  const key = qualified(entry.type, entry.type.primaryKey);
  const message = `A ${entry.type.name} with no valid key cannot be ${action}. Set ${key}, or add() it if it is new.`;
  return new TrackingError('missing-key', message);
}

export function duplicateKey(entry: Entry, { source, slots }: UniqueConstraint): TrackingError {
  const values = valuesText(slots.map((slot) => entry.read(slot)));
  const message = `Two objects claim ${qualified(entry.type, source.properties)} = ${values}. Edit the one that is tracked already, or give the other its own key.`;
  return new TrackingError('duplicate-key', message);
}

export function changedKey(entry: Entry, slot: ColumnSlot): Error {
  const change = `${entry.type.name}.${pathOfSlot(slot)} was changed from ${shown(storedOrCurrent(entry, slot))} to ${shown(entry.read(slot))}`;
  const advice = `Change it back, or remove ${entryText(entry)} and add a new ${entry.type.name}.`;
  const link = entry.links.find(({ end }) => end.slots.includes(slot));
  if (!link) {
    return new TrackingError('changed-key', `${change}, but a stored row's key cannot change. ${advice}`);
  }
  const message = `${change}. It is part of the key, so the row cannot move to another ${link.end.relationship.principal.name}. ${advice}`;
  return new RelationshipError('identifying-move', message, [entry.entity]);
}

export function principalIsReplaced({ dependent, principal }: ForeignKeyState): RelationshipError {
  const message = `${upperFirst(entryText(dependent))} has its principal's key in its own, so it cannot move to ${entryText(principal!)}. Remove it, and add a new ${dependent.type.name}.`;
  return new RelationshipError('identifying-move', message, [dependent.entity, principal!.entity]);
}

export function wrongDiscriminator(entry: Entry, value: unknown): TrackingError {
  const { type } = entry;
  const message = `${qualified(type, [type.discriminator!])} is ${shown(value)}, but every ${type.name} has ${shown(type.discriminatorValue)}. Leave it unset; to change a row's class, remove it and add another.`;
  return new TrackingError('wrong-discriminator', message);
}

export function unknownToken(entry: Entry, slot: ColumnSlot): TrackingError {
  const message = `${upperFirst(entryText(entry))} was attached without ${pathOfSlot(slot)}, so its concurrency check cannot be made. Load it, or set the value before attach().`;
  return new TrackingError('unknown-token', message);
}

function claimText({ end }: ForeignKeyState, principal: Entry, isByReference: boolean): string {
  const { dependentToPrincipal, principalToDependent } = end.relationship;
  if (isByReference) return `its ${dependentToPrincipal!.name} is ${entryText(principal)}`;
  return `it is in the ${principalToDependent?.name ?? 'dependents'} of ${entryText(principal)}`;
}

export function twoPrincipals(
  link: ForeignKeyState,
  first: Entry,
  second: Entry,
  isByReference: boolean,
): RelationshipError {
  const claims = `${claimText(link, first, isByReference)}, and ${claimText(link, second, false)}`;
  const message = `${upperFirst(entryText(link.dependent))} was given two principals for ${relationshipText(link.end.relationship)}: ${claims}. Undo one of the two.`;
  return new RelationshipError('conflicting-edits', message, [
    link.dependent.entity,
    first.entity,
    second.entity,
  ]);
}

export function keyDisagrees(
  link: ForeignKeyState,
  principal: Entry,
  isByReference: boolean,
): RelationshipError {
  const { dependent, end } = link;
  const key = `${qualified(dependent.type, end.relationship.foreignKey)} is ${valuesText(end.slots.map((slot) => dependent.read(slot)))}`;
  const message = `${upperFirst(entryText(dependent))} has edits that disagree: ${key}, but ${claimText(link, principal, isByReference)}. Change only one of them, or make them agree.`;
  return new RelationshipError('conflicting-edits', message, [dependent.entity, principal.entity]);
}

export function twoDependents(
  { dependent: first, end }: ForeignKeyState,
  { dependent: second }: ForeignKeyState,
): RelationshipError {
  const { relationship } = end;
  const message = `${upperFirst(entryText(first))} and ${entryText(second)} were given the same ${relationship.principal.name}, but ${relationshipText(relationship)} is one-to-one. Undo one of the two.`;
  return new RelationshipError('conflicting-edits', message, [first.entity, second.entity]);
}

export function sharedOwnedObject(ownership: Relationship, first: Entry, second: Entry): RelationshipError {
  const message = `One object in ${memberText(ownership.principalToDependent!)} is held by both ${entryText(first)} and ${entryText(second)}, but an owned row has one owner. Give each its own copy.`;
  return new RelationshipError('shared-owned-object', message, [first.entity, second.entity]);
}

function requiredText({ dependent, end: { relationship } }: ForeignKeyState): string {
  return (
    `${relationshipText(relationship)} is required, and ${relationship.deleteBehavior} does not delete dependents. ` +
    `Give it another ${relationship.principal.name}, remove() the ${dependent.type.name}, or write @OnDelete(DeleteBehavior.Cascade).`
  );
}

export function severedRequired(link: ForeignKeyState): RelationshipError {
  const message = `${upperFirst(entryText(link.dependent))} was taken from its ${link.end.relationship.principal.name}, but ${requiredText(link)}`;
  return new RelationshipError('severed-required', message, [link.dependent.entity]);
}

export function principalIsDeleted(link: ForeignKeyState): RelationshipError {
  const { dependent, principal } = link;
  const message = `${upperFirst(entryText(dependent))} depends on ${entryText(principal!)}, which is being deleted, but ${requiredText(link)}`;
  return new RelationshipError('principal-deleted', message, [dependent.entity, principal!.entity]);
}

/** Each change waits for the next, and the last for the first. */
export function cycleOfChanges(cycle: readonly RowChange[]): RelationshipError {
  const steps = cycle.slice(0, LONGEST_SHOWN_CYCLE).map((change, position) => {
    const awaited = cycle[(position + 1) % cycle.length]!;
    return `the ${change.kind} of ${entryText(change.entry)} waits for the ${awaited.kind} of ${entryText(awaited.entry)} (${whyWaiting(change, awaited)})`;
  });
  if (cycle.length > steps.length) steps.push(`${cycle.length - steps.length} more wait in turn`);
  const message = `No order of statements can save this cycle: ${listed(steps)}. Make one of these optional, or save in two steps.`;
  return new RelationshipError(
    'cycle',
    message,
    cycle.map(({ entry }) => entry.entity),
  );
}

function whyWaiting(change: RowChange, awaited: RowChange): string {
  const toNew = change.newPrincipals.find(({ principal }) => principal === awaited.entry)?.link;
  const fromStored = awaited.entry.links.find(({ end }) =>
    change.entry.layout.principalEndOf(end.relationship),
  );
  const link = toNew ?? (change.kind === 'delete' ? fromStored : undefined);
  return link ? `${relationshipText(link.end.relationship)} is required` : 'it takes over a unique value';
}
