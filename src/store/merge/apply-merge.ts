import { isToPrincipal, type EntityType, type Property, type SkipNavigation } from '../../model';
import { ObjectEditor, type Entry, type VersionRequest } from '../../tracking';
import { accessorOf, readMember } from '../../util/members';
import { sameDbValue } from '../../values/db-value';
import { ownDbValue, type DataValue } from './data-values';
import { unlinkUnloadedTargets } from './earlier-links';
import type { NavigationPlan, ObjectPlan } from './merge-plan';
import type { Planning } from './planning';

/** Makes the planned edits, and returns the root entity. If a setter or fix-up throws, all of them are undone. */
export function applyMerge(planning: Planning, root: ObjectPlan, hasLinkCalls: boolean): object {
  const { unitOfWork } = planning;
  const applier = new MergeApplier(planning);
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
    applier.finish();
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
  /** Each new owned object that equals a stored one, with that stored one. */
  readonly #replacements: [object, object][] = [];
  readonly #removedJoins: object[] = [];
  readonly #versionRequests: [Entry, VersionRequest][] = [];

  constructor(private readonly planning: Planning) {}

  /** Does what needs the new objects to be tracked, and what could not be undone. Call it after fix-up. */
  finish(): void {
    const { unitOfWork } = this.planning;
    const copies: Entry[] = [];
    for (const objects of this.#replacements) {
      const [copy, original] = objects.map((object) => unitOfWork.findEntry(object));
      if (!copy || !original) continue;
      this.editor.copyShadowValues(original, copy);
      copies.push(copy);
    }
    if (copies.length > 0) unitOfWork.detectChangesOf(copies);
    unitOfWork.remove(this.#removedJoins);
    for (const [entry, request] of this.#versionRequests) unitOfWork.requestVersionCheck(entry, request);
  }

  /** `ownerEntry` is the entry of the nearest object above, whose row an embedded object is stored in. */
  apply(plan: ObjectPlan, ownerEntry: Entry | undefined): object {
    const { type, existing, entry } = plan;
    const rowEntry = type.sharesOwnerTable ? ownerEntry : entry;
    if (entry) this.editedEntries.push(entry);
    const isImmutable = existing && type.sharesOwnerTable && !Object.isExtensible(existing);
    const object = isImmutable ? this.#copyOf(type, existing) : (existing ?? this.editor.create(type));
    if (plan.replaces) this.#replacements.push([object, plan.replaces]);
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
      if (!entry!.isNew) this.#versionRequests.push([entry!, { comparesTokens: true, covered: [] }]);
    } else if (this.#mayDifferFromRow(entry!)) this.editor.forceWrite(entry!, slot);
  }

  /** If the data has a newer version than the session has loaded, a value that equals the snapshot may still be an edit. */
  #mayDifferFromRow(entry: Entry): boolean {
    return entry.isAttached || this.planning.withOtherTokens.has(entry);
  }

  #setNavigation(
    holder: object,
    entry: Entry | undefined,
    { navigation, items, removedJoins = [] }: NavigationPlan,
  ): void {
    const objects = items.map((item) => (item.kind === 'object' ? this.apply(item, entry) : item.found!));
    if (entry && !isToPrincipal(navigation)) {
      this.holders.push(entry);
      const request = { comparesTokens: false, covered: [navigation.relationship] };
      if (this.planning.rules.raisesVersion) this.#versionRequests.push([entry, request]);
    }
    for (const join of removedJoins) this.#removedJoins.push(join);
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
