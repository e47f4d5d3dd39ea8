import type { ColumnSlot, RowLayout } from '../../model';
import { succeeds } from '../../util/attempt';
import { accessorOf, readMember, writeMember } from '../../util/members';
import { isMissing } from '../../util/type-guards';
import { fromDbValue, type DbValue } from '../../values/db-value';
import { unloadableMember } from '../errors/tracking-errors';
import { ObjectBuilder } from '../objects/create-objects';
import { instantiate } from '../objects/instantiate';
import { TrackedRow } from '../state/tracked-row';
import { refersToNewPrincipal, type RowChange } from './change-set';
import { ignoreErrors } from './generated-members';

/** The classes that are known to load, whatever their values are. */
const provenLayouts = new WeakSet<RowLayout>();

/**
 * Refuses a valid row that could be stored but not loaded again. A class with only ordinary fields always loads. For
 * a class with accessors, an object is built from the row as a trial. A setter may change only some values, so each row
 * has a trial of its own.
 */
export function checkLoadable(change: RowChange): void {
  const { layout, kind, row } = change;
  if (layout.convertedSlots.length > 0) checkConversions(change);
  if (provenLayouts.has(layout)) return;
  const hasSetters = layout.hasAccessors || hasOwnAccessors(change);
  if (!hasSetters && layout.navigationAccessors.size === 0) return void provenLayouts.add(layout);
  const builder = new ObjectBuilder(layout, row as readonly (DbValue | undefined)[]);
  // The row of an attached entity is not known well enough to load it.
  if (kind === 'update' && row.includes(undefined)) return tryWrittenSetters(change, builder);
  tryToLoad(change, builder);
  if (!hasSetters) provenLayouts.add(layout);
}

/** A constructor may define accessors on each object, as MobX does. */
function hasOwnAccessors({ layout, entity }: RowChange): boolean {
  return layout.memberSlots[0]!.some(({ property }) => accessorOf(entity, property.name));
}

function checkConversions({ layout, slots, row }: RowChange): void {
  for (const slot of layout.convertedSlots) {
    const value = row[slot.index] as DbValue | undefined;
    if (isMissing(value) || !slots.includes(slot)) continue;
    try {
      fromDbValue(slot.property, value);
    } catch (cause) {
      throw unloadableMember(slot, 'conversion-fails', cause);
    }
  }
}

function tryToLoad({ layout, slots, row, newPrincipals }: RowChange, builder: ObjectBuilder): void {
  const trial = new TrackedRow(layout, builder.create(layout.objects[0]!));
  for (const slot of slots) {
    // The trial cannot test a foreign key that has no value yet.
    const isUnknownKey = row[slot.index] === undefined && refersToNewPrincipal(slot, newPrincipals);
    if (isUnknownKey && slot.accessor === 'getter') throw unloadableMember(slot, 'no-setter');
    const object = trial.objectAt(slot.rowObject);
    if (object) refuseChangedValue(builder, object, slot);
  }
}

function tryWrittenSetters({ layout, slots, entity }: RowChange, builder: ObjectBuilder): void {
  const hasSetter = ({ rowObject, accessor, property }: ColumnSlot): boolean =>
    (rowObject.owner ? accessor : accessorOf(entity, property.name)) === 'getter-and-setter';
  for (const slot of slots.filter(hasSetter)) {
    const object = instantiate(slot.rowObject.type);
    // A setter may check its value against the other members.
    for (const { index, property } of layout.memberSlots[slot.rowObject.index]!) {
      const value = builder.members[index];
      if (index !== slot.index && value !== undefined) {
        ignoreErrors(() => writeMember(object, property.name, value));
      }
    }
    if (isMissing(builder.members[slot.index]) || !succeeds(() => readMember(object, slot.property.name))) {
      continue;
    }
    builder.writeOrExplain(object, slot);
    refuseChangedValue(builder, object, slot);
  }
}

function refuseChangedValue(builder: ObjectBuilder, object: object, slot: ColumnSlot): void {
  const { index, property } = slot;
  const value = builder.members[index];
  if (property.isShadow || isMissing(value) || builder.holdsValue(object, slot)) return;
  if (property.type === 'float' && differsOnlyByRounding(readMember(object, property.name), value)) return;
  throw unloadableMember(slot, 'setter-changes-value');
}

/** Arithmetic in an accessor, such as a change of units, may move the last digits of a float. */
function differsOnlyByRounding(a: unknown, b: unknown): boolean {
  return (
    typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= 1e-12 * Math.max(1, Math.abs(b))
  );
}
