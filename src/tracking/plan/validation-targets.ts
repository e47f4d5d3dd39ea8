import type { EntityType, Property, Relationship } from '../../model/model';
import { pathOfPart } from '../errors/describe';
import type { Entry } from '../state/entry';
import type { RowObject } from '../../model/row-layout';
import type { Plan } from './plan-changes';
import type { IdentityMap } from '../state/identity-map';
import type { Subject } from '../../validation/model-rules';
import { FastValidator } from '../../store/validate/fast-validator';

export class TrackedSubject implements Subject {
  readonly type: EntityType;

  constructor(
    readonly entry: Entry,
    private readonly part: RowObject,
    readonly entity: object,
  ) {
    this.type = part.type;
  }

  get path(): string {
    return pathOfPart(this.part).join('.');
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
export function subjectsOf(graph: IdentityMap, plan: Plan): TrackedSubject[] {
  const subjects: TrackedSubject[] = [];
  const addPartsOf = (entry: Entry): void => {
    for (const part of entry.layout.parts) {
      const object = entry.objectAt(part);
      if (object) subjects.push(new TrackedSubject(entry, part, object));
    }
  };
  const screen = new FastValidator();
  for (const change of plan.changes.values()) {
    if (change.kind !== 'delete' && !screen.isPlainlyValid(change)) addPartsOf(change.entry);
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
