import type { EntityType, Property, SkipNavigation } from '../../model';
import { ObjectEditor, type Entry, type UnitOfWork } from '../../tracking';
import { accessorOf, readMember } from '../../util/members';
import { sameDbValue } from '../../values/db-value';
import { ownDbValue, type DataValue } from './data-values';
import { unlinkUnloadedTargets } from './earlier-links';
import type { NavigationPlan, ObjectPlan } from './merge-plan';

/** Makes the planned edits, and returns the root entity. If a setter or fix-up throws, all of them are undone. */
export function applyMerge(unitOfWork: UnitOfWork, root: ObjectPlan, hasLinkCalls: boolean): object {
  const applier = new MergeApplier();
  let entity: object | undefined;
  try {
    entity = applier.apply(root, undefined);
    if (!root.existing) unitOfWork.add([entity]);
    if (hasLinkCalls) {
      // Only a fix-up of all entities updates the join rows of `link` and `unlink`.
      unitOfWork.detectChanges();
      for (const [holder, navigation] of applier.manyToManys) {
        unlinkUnloadedTargets(unitOfWork, unitOfWork.findEntry(holder)!, navigation);
      }
    } else {
      const holders = root.existing ? applier.holders : [unitOfWork.findEntry(entity)!, ...applier.holders];
      unitOfWork.detectChangesOf(applier.editedEntries, holders);
    }
    return entity;
  } catch (error) {
    applier.editor.undo();
    if (entity && !root.existing && unitOfWork.findEntry(entity)) unitOfWork.remove([entity]);
    throw error;
  }
}

class MergeApplier {
  readonly editor = new ObjectEditor();
  readonly editedEntries: Entry[] = [];
  /** The entries whose dependents or many-to-many targets were edited. */
  readonly holders: Entry[] = [];
  /** The many-to-many collections that were given new items, each with its holder. */
  readonly manyToManys: [object, SkipNavigation][] = [];

  /** `ownerEntry` is the entry of the nearest object above, whose row an embedded object is stored in. */
  apply(plan: ObjectPlan, ownerEntry: Entry | undefined): object {
    const { type, existing, entry } = plan;
    const rowEntry = type.sharesOwnerTable ? ownerEntry : entry;
    if (entry) this.editedEntries.push(entry);
    const isImmutable = existing && type.sharesOwnerTable && !Object.isExtensible(existing);
    const object = isImmutable ? this.#copyOf(type, existing) : (existing ?? this.editor.create(type));
    for (const [property, value] of plan.values) this.#setValue(object, rowEntry, property, value);
    for (const navigation of plan.navigations) this.#setNavigation(object, rowEntry, navigation);
    return object;
  }

  #setValue(
    object: object,
    entry: Entry | undefined,
    property: Property,
    { member, dbValue }: DataValue,
  ): void {
    const slot = entry?.layout.slotOf(property);
    // A member with no setter is derived from others. A client may send it back with the rest of what it has read.
    if (
      !sameDbValue(ownDbValue(object, property), dbValue) &&
      accessorOf(object, property.name) !== 'getter'
    ) {
      this.editor.setMember(object, property, member);
    }
    if (!slot) return;
    if (property.isConcurrencyToken && !(property.isRowVersion && dbValue === null)) {
      // The member may still stand for the loaded value, which can be more exact than the data's.
      const current = entry!.currentValueAt(slot);
      this.editor.expectToken(entry!, slot, (current ?? dbValue) as typeof dbValue);
    } else if (entry!.isAttached) this.editor.forceWrite(entry!, slot);
  }

  #setNavigation(holder: object, entry: Entry | undefined, { navigation, items }: NavigationPlan): void {
    const objects = items.map((item) => (item.kind === 'object' ? this.apply(item, entry) : item.found!));
    if (entry && navigation !== navigation.relationship.dependentToPrincipal) this.holders.push(entry);
    if (navigation.kind === 'skip-navigation') this.manyToManys.push([holder, navigation]);
    if (navigation.isCollection) this.editor.setItems(holder, navigation, [...new Set(objects)]);
    else this.editor.setReference(holder, navigation, objects[0] ?? null);
  }

  /** A frozen value object is replaced by an edited copy. */
  #copyOf(type: EntityType, original: object): object {
    const copy = this.editor.create(type);
    for (const property of type.properties) {
      if (!property.isShadow) this.editor.setMember(copy, property, readMember(original, property.name));
    }
    for (const navigation of type.navigations) {
      this.editor.setReference(copy, navigation, navigation.getValue(original));
    }
    return copy;
  }
}
