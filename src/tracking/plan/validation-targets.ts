import type { EntityType, Property, Relationship } from '../../model/model';
import { entryText } from '../errors/describe';
import type { Entry } from '../state/entry';
import { pathOfObject, type RowObject } from '../../model/row-layout';
import type { Plan, RowChange } from './plan-changes';
import type { IdentityMap } from '../state/identity-map';

export class TrackedObject {
  readonly type: EntityType;

  constructor(
    readonly entry: Entry,
    private readonly part: RowObject,
    readonly entity: object,
  ) {
    this.type = part.type;
  }

  /** The entity whose row holds the object. */
  get rowEntity(): object {
    return this.entry.entity;
  }

  /** That entity's name in messages, such as `Post 7`. */
  describeRow(): string {
    return entryText(this.entry);
  }

  get path(): string {
    return pathOfObject(this.part).join('.');
  }

  hasPrincipal(relationship: Relationship): boolean {
    return this.entry.linkOf(relationship)?.principal !== undefined;
  }

  /** What an attached object left out is in its row all the same. */
  isKnown(property: Property): boolean {
    const { original, layout } = this.entry;
    return !original || original[layout.slotOf(property).index] !== undefined;
  }

  shadowValue(property: Property): unknown {
    return this.entry.read(this.entry.layout.slotOf(property));
  }
}

/** The objects that a save must validate. */
export function validationTargetsOf(
  graph: IdentityMap,
  plan: Plan,
  isKnownValid: (change: RowChange) => boolean,
): TrackedObject[] {
  const subjects: TrackedObject[] = [];
  const addPartsOf = (entry: Entry): void => {
    for (const part of entry.layout.parts) {
      const object = entry.objectAt(part);
      if (object) subjects.push(new TrackedObject(entry, part, object));
    }
  };
  for (const change of plan.changes.values()) {
    if (change.kind !== 'delete' && !isKnownValid(change)) addPartsOf(change.entry);
  }
  for (const entry of unwrittenSuspects(graph, plan)) {
    if (!plan.changes.has(entry)) addPartsOf(entry);
  }
  return subjects;
}

/** Entities that may have become invalid with no change to their own rows. */
function unwrittenSuspects(graph: IdentityMap, { changes }: Plan): Set<Entry> {
  const suspects = new Set<Entry>();
  if (!graph.model.relationships.some(mayInvalidatePrincipal)) return suspects;
  for (const entry of graph.entries.values()) {
    if (entry.isNew) continue;
    if (entry.layout.embeddedObjects.some((part) => isUnstoredObject(entry, part))) suspects.add(entry);
    for (const { end, storedKey } of entry.links) {
      if (!end.relationship.principalToDependent?.isRequired || !changes.has(entry)) continue;
      const principal = graph.storedByKey.get(end.principalKey, storedKey);
      if (principal) suspects.add(principal);
    }
  }
  return suspects;
}

function mayInvalidatePrincipal({ dependent, principalToDependent }: Relationship): boolean {
  return dependent.sharesOwnerTable || principalToDependent?.isRequired === true;
}

/** An owned object with no values fills no column, though its rules may ask for some. */
function isUnstoredObject(entry: Entry, part: RowObject): boolean {
  const isEmpty = entry.layout.slots.every(
    (slot) => slot.part !== part || entry.original![slot.index] === null,
  );
  return isEmpty && entry.objectAt(part) !== undefined;
}
