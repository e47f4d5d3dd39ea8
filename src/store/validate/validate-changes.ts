import { upperFirst } from '../../common/text';
import type { DbValue } from '../../model/db-value';
import type { Schema } from '../../sql/schema/build-schema';
import { pathOfSlot } from '../../model/row-layout';
import { describeRow, type ChangeSet, type PendingSave } from '../../tracking';
import { checkSubjectsAsync } from '../../validation/check-subjects';
import type { ValidationIssue } from '../../validation/issue';
import { EntityValidationError } from '../errors';
import { FastValidator } from './fast-validator';

const MOST_SHOWN_ISSUES = 20;

type Located = readonly [{ name: string; entity: object }, ValidationIssue];

/** Checks every entity that is inserted or updated, against its rules and against what the database can hold. */
export async function validatePlan(schema: Schema, save: PendingSave): Promise<void> {
  const fast = new FastValidator();
  const results = await checkSubjectsAsync(
    save.validationTargets((change) => fast.isPlainlyValid(change)),
    {},
  );
  const broken = results.flatMap(({ subject, issues }) =>
    issues.map((issue): Located => [{ name: subject.describeRow(), entity: subject.rowEntity }, issue]),
  );
  const all = broken.length > 0 ? broken : refusedValues(schema, save.changeSet);
  if (all.length > 0) throw validationError(all);
}

function refusedValues(schema: Schema, { rows }: ChangeSet): Located[] {
  const { refuseValue } = schema.dialect;
  const refused: Located[] = [];
  if (!refuseValue) return refused;
  for (const change of rows) {
    const { row, slots } = change;
    for (const slot of slots) {
      const cell = (row[slot.index] ?? null) as DbValue;
      const problem = cell === null ? undefined : refuseValue(schema.columnOf(slot.property), cell);
      if (problem === undefined) continue;
      const member = slot.property.name;
      const message = `${member} cannot be stored: ${problem}`;
      refused.push([
        { name: describeRow(change), entity: change.entity },
        { path: pathOfSlot(slot), entity: slot.part.type.name, member, rule: 'database', message },
      ]);
    }
  }
  return refused;
}

function validationError(all: readonly Located[]): EntityValidationError {
  const lines = all
    .slice(0, MOST_SHOWN_ISSUES)
    .map(([entry, { path, message }]) => `- ${upperFirst(entry.name)}, at ${path}: ${message}`);
  if (all.length > lines.length) lines.push(`- and ${all.length - lines.length} more`);
  const heading = all.length === 1 ? '1 rule is broken' : `${all.length} rules are broken`;
  return new EntityValidationError(
    `Nothing was saved, because ${heading}:\n${lines.join('\n')}`,
    all.map(([, issue]) => issue),
    all.map(([{ entity }]) => entity),
  );
}
