// The wording of every TrackingError.
import { classOf } from '../../common/members';
import { qualified, shown, upperFirst } from '../../common/text';
import { isCollection, isObject, isPlainObject } from '../../common/values';
import { memberText } from '../../model/describe';
import type { EntityType, NavigationBase, Property } from '../../model/model';
import { pathOfSlot, type ColumnSlot, type UniqueConstraint } from '../../model/row-layout';
import type { TrackedRow } from '../state/tracked-row';
import { entryText, storedOrCurrentValue, valuesText } from './describe';
import { TrackingError } from './errors';

function kindOf(value: unknown): string {
  if (!isObject(value) || isCollection(value)) return shown(value);
  return isPlainObject(value) ? 'a plain object' : `an instance of ${shown(classOf(value))}`;
}

export function notAnEntity(value: unknown): TrackingError {
  const message = `Expected an entity, but got ${kindOf(value)}. Create the object with new, from a class that is in the model.`;
  return new TrackingError('not-an-entity', message);
}

export function ownedWithoutOwner(type: EntityType): TrackingError {
  const navigation = memberText(type.ownership!.principalToDependent!);
  const message =
    `${type.name} is an owned type, so it can be tracked only through its owner. ` +
    `Put it into ${navigation} to save it, or take it out of ${navigation} to delete it.`;
  return new TrackingError('not-an-entity', message);
}

export function abstractInstance({ name }: EntityType): TrackingError {
  const message = `${name} is abstract, so an instance of it cannot be saved. Use one of its subclasses.`;
  return new TrackingError('not-an-entity', message);
}

export function wrongItem(navigation: NavigationBase, value: unknown): TrackingError {
  const { name } = navigation.target;
  const message =
    `${memberText(navigation)} holds ${kindOf(value)}. ` +
    `It must hold an object created with new ${name}(), or an instance of a subclass that is in the model.`;
  return new TrackingError('not-an-entity', message);
}

export function notACollection(navigation: NavigationBase, value: unknown): TrackingError {
  const message = `${memberText(navigation)} is a collection, but its value is ${kindOf(value)}. Give it an array or a Set.`;
  return new TrackingError('not-an-entity', message);
}

export function notTracked(value: unknown): TrackingError {
  const message = `This session does not track the object, which is ${kindOf(value)}. Load it first, or pass it to add() or attach().`;
  return new TrackingError('not-tracked', message);
}

export function readOnlyNavigation(navigation: NavigationBase, cause: unknown): TrackingError {
  const { declaringType, name } = navigation;
  const message =
    `relata needs to update ${memberText(navigation)}, but cannot set it. Give it a setter, or name the field behind it: ` +
    `builder.entity(${declaringType.name}).navigation('${name}').hasField('…').`;
  return new TrackingError('read-only-navigation', message, { cause });
}

export function undecoratedMember(type: EntityType, property: Property): TrackingError {
  const message =
    `${qualified(type, [property])} has a value that would not be saved. The member has no decorator, so the model ` +
    `does not know it, and has made a shadow property with the same name. Decorate it: @Property() ${property.name}.`;
  return new TrackingError('undecorated-member', message);
}

export function missingKey({ type }: TrackedRow, action: string): TrackingError {
  const message = `This ${type.name} cannot be ${action}, because it has no valid key. Set ${qualified(type, type.primaryKey)}, or pass the object to add() if it is new.`;
  return new TrackingError('missing-key', message);
}

export function duplicateKey(entry: TrackedRow, { source, slots }: UniqueConstraint): TrackingError {
  const values = valuesText(slots.map((slot) => entry.read(slot)));
  const message =
    `Two different objects have the key ${qualified(entry.type, source.properties)} = ${values}. ` +
    'Use the object that the session already tracks, or give the other object a different key.';
  return new TrackingError('duplicate-key', message);
}

/** `Blog.id was changed from 1 to 8`. */
export function editText(entry: TrackedRow, slot: ColumnSlot): string {
  return `${entry.type.name}.${pathOfSlot(slot)} was changed from ${shown(storedOrCurrentValue(entry, slot))} to ${shown(entry.read(slot))}`;
}

export function changedKey(entry: TrackedRow, slot: ColumnSlot): TrackingError {
  const message =
    `${editText(entry, slot)}, but the key of a stored row cannot change. ` +
    `Change it back, or remove ${entryText(entry)} and add a new ${entry.type.name}.`;
  return new TrackingError('changed-key', message);
}

export function wrongDiscriminator({ type }: TrackedRow, value: unknown): TrackingError {
  const message =
    `${qualified(type, [type.discriminator!])} is ${shown(value)}, but it must be ${shown(type.discriminatorValue)} for every ${type.name}. ` +
    'Do not set it yourself. To change the class of a row, remove the entity and add one of the other class.';
  return new TrackingError('wrong-discriminator', message);
}

export function unknownToken(entry: TrackedRow, slot: ColumnSlot): TrackingError {
  const message =
    `${upperFirst(entryText(entry))} was attached without a value for its concurrency token ${pathOfSlot(slot)}, ` +
    'so relata cannot check whether someone else has changed the row. Load the entity, or set the token before attach().';
  return new TrackingError('unknown-token', message);
}
