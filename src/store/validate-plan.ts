import { upperFirst } from '../common/text';
import type { Cell } from '../model/cell';
import type { EntityType, Property, Relationship } from '../model/model';
import type { Schema } from '../sql/schema';
import { entryText, pathOfPart, pathOfSlot } from '../tracking/describe';
import type { Entry } from '../tracking/entry';
import type { Part } from '../tracking/layout';
import type { Plan } from '../tracking/plan';
import type { TrackedGraph } from '../tracking/tracked-graph';
import { checkSubjectsAsync } from '../validation/check-subjects';
import type { ValidationIssue } from '../validation/issue';
import type { Subject } from '../validation/model-rules';
import { EntityValidationError } from './errors';
import { Screen } from './screen';

const MOST_SHOWN_ISSUES = 20;

type Located = readonly [Entry, ValidationIssue];

class TrackedSubject implements Subject {
  readonly type: EntityType;

  constructor(
    readonly entry: Entry,
    private readonly part: Part,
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

/** Checks every entity that is inserted or updated, against its rules and against what the database can hold. */
export async function validatePlan(schema: Schema, graph: TrackedGraph, plan: Plan): Promise<void> {
  const results = await checkSubjectsAsync(subjectsOf(graph, plan), {});
  const broken = results.flatMap(({ subject, issues }) =>
    issues.map((issue): Located => [subject.entry, issue]),
  );
  const all = broken.length > 0 ? broken : refusedValues(schema, plan);
  if (all.length > 0) throw validationError(all);
}

function subjectsOf(graph: TrackedGraph, plan: Plan): TrackedSubject[] {
  const subjects: TrackedSubject[] = [];
  const addPartsOf = (entry: Entry): void => {
    for (const part of entry.layout.parts) {
      const object = entry.objectAt(part);
      if (object) subjects.push(new TrackedSubject(entry, part, object));
    }
  };
  const screen = new Screen();
  for (const change of plan.changes.values()) {
    if (change.kind !== 'delete' && !screen.isPlainlyValid(change)) addPartsOf(change.entry);
  }
  for (const entry of unwrittenSuspects(graph, plan)) {
    if (!plan.changes.has(entry)) addPartsOf(entry);
  }
  return subjects;
}

/** Entities that may have become invalid with no change to their own rows. */
function unwrittenSuspects(graph: TrackedGraph, { changes }: Plan): Set<Entry> {
  const suspects = new Set<Entry>();
  if (!graph.model.relationships.some(mayInvalidatePrincipal)) return suspects;
  for (const entry of graph.entries.values()) {
    if (entry.isNew) continue;
    if (entry.layout.inlineParts.some((part) => isUnstoredObject(entry, part))) suspects.add(entry);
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
function isUnstoredObject(entry: Entry, part: Part): boolean {
  const isEmpty = entry.layout.slots.every(
    (slot) => slot.part !== part || entry.original![slot.index] === null,
  );
  return isEmpty && entry.objectAt(part) !== undefined;
}

function refusedValues(schema: Schema, { changes }: Plan): Located[] {
  const { refuseValue } = schema.dialect;
  const refused: Located[] = [];
  if (!refuseValue) return refused;
  for (const { entry, row, slots } of changes.values()) {
    for (const slot of slots) {
      const cell = (row[slot.index] ?? null) as Cell;
      const problem = cell === null ? undefined : refuseValue(schema.columnOf(slot.property), cell);
      if (problem === undefined) continue;
      const member = slot.property.name;
      const message = `${member} cannot be stored: ${problem}`;
      refused.push([
        entry,
        { path: pathOfSlot(slot), entity: slot.part.type.name, member, rule: 'database', message },
      ]);
    }
  }
  return refused;
}

function validationError(all: readonly Located[]): EntityValidationError {
  const lines = all
    .slice(0, MOST_SHOWN_ISSUES)
    .map(([entry, { path, message }]) => `- ${upperFirst(entryText(entry))}, at ${path}: ${message}`);
  if (all.length > lines.length) lines.push(`- and ${all.length - lines.length} more`);
  const heading = all.length === 1 ? '1 rule is broken' : `${all.length} rules are broken`;
  return new EntityValidationError(
    `Nothing was saved, because ${heading}:\n${lines.join('\n')}`,
    all.map(([, issue]) => issue),
    all.map(([{ entity }]) => entity),
  );
}
