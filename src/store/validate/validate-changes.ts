import { upperFirst } from '../../common/text';
import type { DbValue } from '../../model/db-value';
import type { Schema } from '../../sql/schema/build-schema';
import { entryText, pathOfSlot } from '../../tracking/errors/describe';
import type { Entry } from '../../tracking/state/entry';
import type { Plan } from '../../tracking/plan/plan-changes';
import type { IdentityMap } from '../../tracking/state/identity-map';
import { checkSubjectsAsync } from '../../validation/check-subjects';
import type { ValidationIssue } from '../../validation/issue';
import { EntityValidationError } from '../errors';
import { subjectsOf } from '../../tracking/plan/validation-targets';

const MOST_SHOWN_ISSUES = 20;

type Located = readonly [Entry, ValidationIssue];

/** Checks every entity that is inserted or updated, against its rules and against what the database can hold. */
export async function validatePlan(schema: Schema, graph: IdentityMap, plan: Plan): Promise<void> {
  const results = await checkSubjectsAsync(subjectsOf(graph, plan), {});
  const broken = results.flatMap(({ subject, issues }) =>
    issues.map((issue): Located => [subject.entry, issue]),
  );
  const all = broken.length > 0 ? broken : refusedValues(schema, plan);
  if (all.length > 0) throw validationError(all);
}

function refusedValues(schema: Schema, { changes }: Plan): Located[] {
  const { refuseValue } = schema.dialect;
  const refused: Located[] = [];
  if (!refuseValue) return refused;
  for (const { entry, row, slots } of changes.values()) {
    for (const slot of slots) {
      const cell = (row[slot.index] ?? null) as DbValue;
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
