// The wording of every TrackingError.
import {
  memberText,
  pathOfSlot,
  type ColumnSlot,
  type EntityType,
  type NavigationBase,
  type Property,
  type UniqueConstraint,
} from '../../model';
import { classOf } from '../../util/members';
import { qualified, shown, upperFirst } from '../../util/text';
import { isCollection, isObject, isPlainObject } from '../../util/type-guards';
import type { TrackedRow } from '../state/tracked-row';
import { useFieldAdvice } from './accessor-errors';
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

export function keylessEntity({ name, isView }: EntityType): TrackingError {
  const advice = isView
    ? 'Edit the entities of the tables behind it.'
    : 'Give it a key, or write its rows with Kysely.';
  const message = `${name} ${isView ? 'is a view' : 'has no key'}, so it can be queried but not tracked or saved. ${advice}`;
  return new TrackingError('not-an-entity', message);
}

export function abstractInstance({ name }: EntityType): TrackingError {
  const message = `${name} is abstract, so an instance of it cannot be saved. Use one of its subclasses.`;
  return new TrackingError('not-an-entity', message);
}

export function wrongItem(navigation: NavigationBase, value: unknown): TrackingError {
  const { name, isOwned } = navigation.target;
  const expected = isOwned
    ? `an object with the members of ${name}`
    : `an object created with new ${name}(), or an instance of a subclass that is in the model`;
  const message = `${memberText(navigation)} holds ${kindOf(value)}. It must hold ${expected}.`;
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

const UNFREEZE = 'The object is frozen, sealed or not extensible. Pass relata an ordinary object instead.';

export function readOnlyNavigation(
  navigation: NavigationBase,
  holder: object,
  cause: unknown,
): TrackingError {
  const advice = Object.isExtensible(holder)
    ? `Give it a setter that accepts the value, or ${useFieldAdvice(navigation)}`
    : UNFREEZE;
  const message = `relata needs to update ${memberText(navigation)}, but cannot set it. ${advice}`;
  return new TrackingError('read-only-navigation', message, { cause });
}

export function readOnlyProperty(entry: TrackedRow, slot: ColumnSlot, cause: unknown): TrackingError {
  const advice = Object.isExtensible(entry.objectAt(slot.rowObject))
    ? 'Make it an ordinary field, or give it a setter that accepts the value.'
    : UNFREEZE;
  const message = `relata needs to give ${entry.type.name}.${pathOfSlot(slot)} the value that its row has, but cannot set it. ${advice}`;
  return new TrackingError('read-only-property', message, { cause });
}

export function editedComputedProperty(entry: TrackedRow, slot: ColumnSlot): TrackingError {
  const message =
    `${entry.type.name}.${pathOfSlot(slot)} was changed on ${entryText(entry)}, but the database computes this column, ` +
    'so it cannot be written. Change it back, and edit the properties that it is computed from.';
  return new TrackingError('read-only-property', message);
}

export function unloadableObject({ name }: EntityType, cause: unknown): TrackingError {
  const message =
    `A row of ${name} cannot be loaded. The constructor throws when it is called with no arguments, and the members ` +
    `cannot be set without it. Make new ${name}() work with no arguments.`;
  return new TrackingError('unloadable-entity', message, { cause });
}

const LOAD_PROBLEMS = {
  'write-fails':
    'throws when it is set to the stored value. Make its setter accept every value that is saved',
  'no-setter':
    'has no setter, and its getter does not return the stored value. Give it a setter, or do not map it',
  'setter-changes-value':
    'has a setter that changes the stored value again. Map the field behind it instead, and leave the setter unmapped',
  'conversion-fails':
    'has a conversion whose fromDatabase throws for the result of its toDatabase. Correct the value or the conversion',
};

export function unloadableMember(
  { rowObject, property }: ColumnSlot,
  problem: keyof typeof LOAD_PROBLEMS,
  cause?: unknown,
): TrackingError {
  const message = `This row of ${rowObject.type.name} cannot be loaded, because ${qualified(rowObject.type, [property])} ${LOAD_PROBLEMS[problem]}.`;
  return new TrackingError('unloadable-entity', message, { cause });
}

export function ambiguousOwnedObjects(owner: TrackedRow, navigation: NavigationBase): TrackingError {
  const message =
    `${upperFirst(entryText(owner))} was attached with objects in ${memberText(navigation)} that have no key and differ from ` +
    'its stored rows, so relata cannot tell whether to add them or to replace those rows. To replace the rows, assign a new ' +
    'array after attach(). To add to them, attach the owner with an empty array, and push the objects afterwards.';
  return new TrackingError('ambiguous-owned-objects', message);
}

export function notStored(entry: TrackedRow): TrackingError {
  const message = `${upperFirst(entryText(entry))} has no row to load, because it has not been saved yet. Call save() first.`;
  return new TrackingError('not-tracked', message);
}

export function changedClass(entry: TrackedRow, type: EntityType): TrackingError {
  const message = `The row of ${entryText(entry)} is now a ${type.name}, and an object cannot change its class. Load the row in a new session.`;
  return new TrackingError('wrong-discriminator', message);
}

export function copyOfOtherClass({ type }: TrackedRow, original: TrackedRow): TrackingError {
  const message =
    `A new ${type.name} has the key of ${entryText(original)} and has taken its place, but a stored row cannot change its class. ` +
    `Use the class ${original.type.name}. To delete the row and insert another, pass ${entryText(original)} to remove() first.`;
  return new TrackingError('wrong-discriminator', message);
}

export function invalidVersion(entry: TrackedRow, slot: ColumnSlot): TrackingError {
  const message = `${entry.type.name}.${pathOfSlot(slot)} is ${shown(entry.read(slot))} on ${entryText(entry)}, but a version must be a whole number. Convert it before you assign it.`;
  return new TrackingError('unknown-token', message);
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

export function duplicateKey(
  entry: TrackedRow,
  other: TrackedRow,
  { source, slots }: UniqueConstraint,
): TrackingError {
  const values = valuesText(slots.map((slot) => entry.read(slot)));
  const message =
    `Two different objects have the key ${qualified(entry.type, source.properties)} = ${values}. ` +
    'Use the object that the session already tracks, or give the other object a different key.';
  return new TrackingError(
    'duplicate-key',
    other.isNew ? message + initializerAdvice(entry, slots) : message,
  );
}

function initializerAdvice({ type }: TrackedRow, slots: readonly ColumnSlot[]): string {
  const property = slots.find((slot) => slot.property.generation)?.property;
  if (!property) return '';
  const { name } = property;
  const [declared, initial] =
    property.type === 'bigint'
      ? ['bigint', '0n']
      : property.type === 'int'
        ? ['number', '0']
        : ['string', "'…'"];
  return (
    ` If ${qualified(type, [property])} has an initializer such as \`${name} = ${initial}\`, every new ${type.name} has that key. ` +
    `Declare it as \`${name}!: ${declared}\`, so that the key is generated.`
  );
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
