// Turns a row's values into an entity and its embedded objects, whatever constructors and accessors their classes have.
import { isWithin, type ColumnSlot, type EntityType, type RowLayout, type RowObject } from '../../model';
import { readMember, writeMember, type Members } from '../../util/members';
import { isMissing, isObject } from '../../util/type-guards';
import { sameDbValue, type DbValue } from '../../values/db-value';
import { TrackingError } from '../errors/errors';
import { unloadableMember, unloadableObject } from '../errors/tracking-errors';
import { MemberSnapshot, snapshotValueOf } from '../state/member-snapshot';
import { construct, createWithoutConstructor } from './instantiate';
import { setNavigation, toMemberValue } from './write-members';

/** The embedded objects that were filled in place, each with its owner. */
const ownersOfFilled = new WeakMap<object, object>();

/** A row that objects are made from. A value that is `undefined` is not known, and its member is left alone. */
export class ObjectBuilder {
  /** The value for each slot's member. */
  readonly members: readonly unknown[];

  constructor(
    private readonly layout: RowLayout,
    private readonly row: readonly (DbValue | undefined)[],
  ) {
    const isReady = layout.isPlain && !hasObjects(row);
    this.members = isReady ? row : this.#memberValues();
  }

  /** Tries the constructor with no arguments, then no constructor, and then the constructor with the row's values. */
  create(rowObject: RowObject): object {
    let constructed: object | undefined;
    try {
      constructed = construct(rowObject.type);
      return this.fill(constructed, rowObject);
    } catch (error) {
      return this.#createAfterFailure(rowObject, constructed, error);
    }
  }

  #createAfterFailure(rowObject: RowObject, constructed: object | undefined, firstError: unknown): object {
    const { type } = rowObject;
    const fallbacks = [
      () => freezeLike(constructed, type, this.fill(createWithoutConstructor(type), rowObject)),
      () => this.fill(construct(type, this.#namedValuesOf(rowObject)), rowObject),
    ];
    for (const fallback of fallbacks) {
      try {
        return fallback();
      } catch {
        // The first error says best what is wrong with the class.
      }
    }
    throw constructed || firstError instanceof TrackingError
      ? firstError
      : unloadableObject(type, firstError);
  }

  createIfPresent(embedded: RowObject): object | null {
    return this.#isPresent(embedded) ? this.create(embedded) : null;
  }

  fill(object: object, rowObject: RowObject): object {
    if (this.layout.embeddedObjects.length > 0) this.#fillEmbeddedObjects(object, rowObject);
    const slots = this.layout.memberSlots[rowObject.index]!;
    let failed: ColumnSlot[] | undefined;
    for (let at = 0; at < slots.length; at++) {
      const slot = slots[at]!;
      try {
        if (slot.accessor !== 'getter') this.#write(object, slot);
      } catch {
        (failed ??= []).push(slot);
      }
    }
    // A setter may check its value against a member that comes later, so it gets a second try.
    if (failed) for (const slot of failed) this.writeOrExplain(object, slot);
    if (this.layout.hasAccessors) this.#completeAccessors(object, slots);
    return object;
  }

  /** Whether the object's member has the row's value. */
  holdsValue(object: object, { index, property }: ColumnSlot): boolean {
    const [member, expected] = [readMember(object, property.name), this.members[index]];
    if (expected === undefined || expected === member || (expected === null && member === undefined)) {
      return true;
    }
    const snapshot = new MemberSnapshot(property, undefined, expected, snapshotValueOf(property, expected));
    return snapshot.matches(member) || sameDbValue(snapshotValueOf(property, member), this.row[index]);
  }

  #memberValues(): unknown[] {
    return this.layout.slots.map((slot) => {
      const value = this.row[slot.index];
      return value === undefined ? undefined : toMemberValue(slot, value);
    });
  }

  #write(object: object, { index, property, directName }: ColumnSlot): void {
    const value = this.members[index];
    if (value === undefined) return;
    if (directName !== undefined) (object as Members)[directName] = value;
    else writeMember(object, property.name, value);
  }

  writeOrExplain(object: object, slot: ColumnSlot): void {
    try {
      this.#write(object, slot);
    } catch (cause) {
      if (!this.holdsValue(object, slot)) throw unloadableMember(slot, 'write-fails', cause);
    }
  }

  #completeAccessors(object: object, slots: readonly ColumnSlot[]): void {
    // A setter may have changed another mapped member, such as `updatedAt`. Ordinary fields are put right last.
    const setters = slots.filter(({ accessor }) => accessor === 'getter-and-setter');
    for (const slot of setters.length > 1 ? setters : []) {
      if (!this.holdsValue(object, slot)) this.writeOrExplain(object, slot);
    }
    for (const slot of slots) {
      const isChanged = !slot.accessor && readMember(object, slot.property.name) !== this.members[slot.index];
      if (isChanged) this.writeOrExplain(object, slot);
    }
    for (const slot of slots) {
      if (slot.accessor === 'getter' && !this.holdsValue(object, slot)) {
        throw unloadableMember(slot, 'no-setter');
      }
    }
  }

  /** Each embedded object is complete before it is assigned, because the owner's setter may copy or check it. */
  #fillEmbeddedObjects(object: object, rowObject: RowObject): void {
    for (const embedded of this.layout.embeddedObjects) {
      const { navigation, rowObject: owner } = embedded.owner!;
      if (owner !== rowObject) continue;
      const value = this.createIfPresent(embedded);
      try {
        setNavigation(object, navigation, value);
      } catch (error) {
        // With no setter, the object that the constructor made can be filled, unless it is a copy or is shared.
        const existing = navigation.getValue(object);
        if (!isObject(existing) || existing !== navigation.getValue(object)) throw error;
        if ((ownersOfFilled.get(existing) ?? object) !== object) throw error;
        ownersOfFilled.set(existing, object);
        this.fill(existing, embedded);
      }
    }
  }

  /** An optional embedded object exists if at least one of its columns is not null. */
  #isPresent(embedded: RowObject): boolean {
    if (embedded.owner!.navigation.isRequired) return true;
    return this.layout.slots.some(
      (slot) => !isMissing(this.row[slot.index]) && isWithin(slot.rowObject, embedded),
    );
  }

  #namedValuesOf(rowObject: RowObject): Record<string, unknown> {
    const values: Record<string, unknown> = {};
    this.#fillEmbeddedObjects(values, rowObject);
    for (const slot of this.layout.memberSlots[rowObject.index]!) this.#write(values, slot);
    return values;
  }
}

function hasObjects(row: readonly unknown[]): boolean {
  for (let index = 0; index < row.length; index++) {
    if (typeof row[index] === 'object' && row[index] !== null) return true;
  }
  return false;
}

/** A value object that freezes itself is frozen again, unless relata must be able to set its keys or navigations. */
function freezeLike(constructed: object | undefined, type: EntityType, object: object): object {
  const hasOnlyValues =
    type.navigations.every(({ target }) => target.sharesOwnerTable && target.ownership!.principal === type) &&
    type.properties.every(
      ({ isShadow, isForeignKey, generation }) => isShadow || !(isForeignKey || generation),
    );
  return constructed && Object.isFrozen(constructed) && type.isOwned && hasOnlyValues
    ? Object.freeze(object)
    : object;
}
