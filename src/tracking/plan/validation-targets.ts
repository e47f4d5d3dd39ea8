import {
  pathOfObject,
  type EntityType,
  type NavigationBase,
  type Property,
  type Relationship,
  type RowObject,
} from '../../model';
import { isMissing } from '../../util/type-guards';
import { entryText } from '../errors/describe';
import type { Entry } from '../state/entry';
import type { IdentityMap } from '../state/identity-map';
import type { RowChange } from './change-set';
import { writtenEntries } from './deletes';
import type { SavePlan } from './plan-changes';

/** An entity or an embedded object to validate, with the facts about it that only the tracker knows. */
export class TrackedObject {
  readonly type: EntityType;

  constructor(
    private readonly entry: Entry,
    private readonly rowObject: RowObject,
    readonly entity: object,
  ) {
    this.type = rowObject.type;
  }

  /** The entity whose row holds the object. */
  get rowEntity(): object {
    return this.entry.entity;
  }

  /** The name of `rowEntity` in messages, such as `Post 7`. */
  describeRow(): string {
    return entryText(this.entry);
  }

  get path(): string {
    return pathOfObject(this.rowObject).join('.');
  }

  hasPrincipal(relationship: Relationship): boolean {
    return this.entry.foreignKeyOf(relationship)?.principal !== undefined;
  }

  /**
   * `false` if the member says nothing about its column, so that it must not be reported as missing. An attached object
   * may have left the member out, or a conversion may not know the stored value.
   */
  isKnown(property: Property): boolean {
    const { entry } = this;
    const slot = entry.layout.slotOf(property);
    if (!entry.original || entry.forcedSlots?.has(slot)) return true;
    const stored = entry.original[slot.index];
    const current = entry.currentValueAt(slot);
    return stored === undefined
      ? current !== undefined
      : stored === null || current !== stored || !isMissing(entry.read(slot));
  }

  /** `false` for an owned navigation that an attached owner left out. */
  isNavigationKnown(navigation: NavigationBase): boolean {
    return !this.entry.isAttached || navigation.getValue(this.entity) !== undefined;
  }

  shadowValue(property: Property): unknown {
    return this.entry.read(this.entry.layout.slotOf(property));
  }
}

/** The objects that a save must validate. */
export function validationTargetsOf(
  identityMap: IdentityMap,
  plan: SavePlan,
  isKnownValid: (change: RowChange) => boolean,
): TrackedObject[] {
  const targets: TrackedObject[] = [];
  const addObjectsOf = (entry: Entry): void => {
    for (const rowObject of entry.layout.objects) {
      const object = entry.objectAt(rowObject);
      if (object) targets.push(new TrackedObject(entry, rowObject, object));
    }
  };
  plan.changeSet.insertsAndUpdates.forEach((change, position) => {
    if (!isKnownValid(change)) addObjectsOf(plan.insertedAndUpdatedEntries[position]!);
  });
  unwrittenEntriesToValidate(identityMap, plan).forEach(addObjectsOf);
  return targets;
}

/**
 * An entity can become invalid although its own row does not change: it may have lost a required dependent, or have
 * been given an embedded object with no values.
 */
function unwrittenEntriesToValidate(identityMap: IdentityMap, plan: SavePlan): Entry[] {
  if (!identityMap.model.relationships.some(mayInvalidatePrincipal)) return [];
  const written = new Set(writtenEntries(plan.insertedAndUpdatedEntries, plan));
  const found = new Set<Entry>();
  for (const entry of identityMap.entries.toArray()) {
    if (entry.isNew) continue;
    if (entry.layout.embeddedObjects.some((rowObject) => existsWithoutValues(entry, rowObject))) {
      found.add(entry);
    }
    for (const { end, storedKey } of entry.foreignKeys) {
      if (!end.relationship.principalToDependent?.isRequired || !written.has(entry)) continue;
      const principal = identityMap.storedByKey.get(end.principalKey, storedKey);
      if (principal) found.add(principal);
    }
  }
  return [...found].filter((entry) => !written.has(entry));
}

function mayInvalidatePrincipal({ dependent, principalToDependent }: Relationship): boolean {
  return dependent.sharesOwnerTable || principalToDependent?.isRequired === true;
}

/** Such an embedded object changes no column, but its validation rules may require values. */
function existsWithoutValues(entry: Entry, rowObject: RowObject): boolean {
  const isEmpty = entry.layout.slots.every(
    (slot) => slot.rowObject !== rowObject || entry.original![slot.index] === null,
  );
  return isEmpty && entry.objectAt(rowObject) !== undefined;
}
