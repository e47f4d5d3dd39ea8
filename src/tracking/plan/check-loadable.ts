import type { RowLayout } from '../../model';
import { getOrAdd } from '../../util/collections';
import { writeMember } from '../../util/members';
import { isMissing } from '../../util/type-guards';
import { fromDbValue, type DbValue } from '../../values/db-value';
import { unloadableMember } from '../errors/tracking-errors';
import { ObjectBuilder } from '../objects/create-objects';
import { TrackedRow } from '../state/tracked-row';
import { refersToNewPrincipal, type RowChange } from './change-set';

/** For each layout, the patterns of null columns with which a trial load has succeeded. */
const provenPatterns = new WeakMap<RowLayout, Set<string>>();
const MOST_PATTERNS = 1000;

/**
 * Refuses a valid row that could be stored but not loaded again. A class with only ordinary fields always loads. For
 * a class with accessors, an object is built from the row as a trial, once for each pattern of null columns.
 */
export function checkLoadable(change: RowChange): void {
  const { layout } = change;
  if (layout.convertedSlots.length > 0) checkConversions(change);
  if (layout.hasAccessors || layout.navigationAccessors.size > 0) checkAccessors(change);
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

function checkAccessors(change: RowChange): void {
  const { layout, kind } = change;
  const row = change.row as readonly (DbValue | undefined)[];
  // The row of an attached entity is not known well enough for a trial.
  if (kind === 'update' && row.includes(undefined)) return;
  const proven = getOrAdd(provenPatterns, layout, () => new Set());
  const pattern = row.map((value) => (value === null ? 'n' : value === undefined ? 'u' : 'v')).join('');
  if (proven.has(pattern)) return;
  tryToLoad(change, row);
  if (kind === 'insert' && proven.size < MOST_PATTERNS) proven.add(pattern);
}

function tryToLoad({ layout, slots, newPrincipals }: RowChange, row: readonly (DbValue | undefined)[]): void {
  const builder = new ObjectBuilder(layout, row);
  const trial = new TrackedRow(layout, builder.create(layout.objects[0]!));
  for (const slot of slots) {
    // The trial cannot test a foreign key that has no value yet.
    const isUnknownKey = row[slot.index] === undefined && refersToNewPrincipal(slot, newPrincipals);
    if (isUnknownKey && slot.accessor === 'getter') throw unloadableMember(slot, 'no-setter');
    const object = trial.objectAt(slot.rowObject);
    const value = builder.members[slot.index];
    // Arithmetic in an accessor may change the last digit of a number, which is no reason to refuse it.
    if (!object || slot.accessor !== 'getter-and-setter' || isMissing(value) || typeof value === 'number') {
      continue;
    }
    if (builder.holdsValue(object, slot)) continue;
    // Another member's setter may have changed it, so this setter is tried once more by itself.
    writeMember(object, slot.property.name, value);
    if (!builder.holdsValue(object, slot)) throw unloadableMember(slot, 'setter-changes-value');
  }
}
