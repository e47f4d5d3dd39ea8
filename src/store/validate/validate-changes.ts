import { pathOfSlot, type ColumnSlot, type Property } from '../../model';
import type { SchemaMapping } from '../../relational';
import { describeRow, type PendingSave, type RowChange } from '../../tracking';
import { upperFirst } from '../../util/text';
import { checkTargetsAsync, type ValidationIssue } from '../../validation';
import { plainValueOf, type DbValue, type PlainValue } from '../../values/db-value';
import { EntityValidationError } from '../errors';
import { FastValidator } from './fast-validator';

const MOST_SHOWN_ISSUES = 20;

interface BrokenRule {
  readonly entity: object;
  /** Such as `Post 7`. */
  readonly entityName: string;
  readonly issue: ValidationIssue;
}

/**
 * Checks every entity that is inserted or updated, against its rules and then against what the database can store.
 * It returns a promise only if some rule had to run.
 */
export function validateChanges(mapping: SchemaMapping, save: PendingSave): Promise<void> | undefined {
  const fast = new FastValidator();
  const targets = save.validationTargets((change) => fast.isKnownValid(change));
  if (targets.length === 0) return void refuseUnstorableValues(mapping, save);
  return checkTargetsAsync(targets, {}).then((results) => {
    const broken = results.flatMap(({ checked, issues }) =>
      issues.map((issue) => ({ entity: checked.rowEntity, entityName: checked.describeRow(), issue })),
    );
    if (broken.length > 0) throw validationError(broken);
    refuseUnstorableValues(mapping, save);
  });
}

function refuseUnstorableValues(mapping: SchemaMapping, { changeSet }: PendingSave): void {
  const broken: BrokenRule[] = [];
  changeSet.insertsAndUpdates.forEach((change) => addUnstorableValues(mapping, change, broken));
  if (broken.length > 0) throw validationError(broken);
}

function addUnstorableValues(mapping: SchemaMapping, change: RowChange, broken: BrokenRule[]): void {
  const { slots, row } = change;
  for (let at = 0; at < slots.length; at++) {
    const slot = slots[at]!;
    const value = row[slot.index] as DbValue | undefined;
    const problem =
      value === undefined || value === null
        ? undefined
        : whyUnstorable(mapping, slot.property, plainValueOf(value)!);
    if (problem !== undefined) broken.push(unstorable(change, slot, problem));
  }
}

function unstorable(change: RowChange, slot: ColumnSlot, problem: string): BrokenRule {
  const member = slot.property.name;
  const message = `${member} cannot be stored: ${problem}`;
  const issue = {
    path: pathOfSlot(slot),
    entity: slot.rowObject.type.name,
    member,
    rule: 'database',
    message,
  };
  return { entity: change.entity, entityName: describeRow(change), issue };
}

/** Half of an emoji, as `slice` can leave. UTF-8 cannot hold it, and drivers replace it with another character. */
const LONE_SURROGATE = /\p{Surrogate}/u;

function whyUnstorable(
  mapping: SchemaMapping,
  property: Property,
  value: NonNullable<PlainValue>,
): string | undefined {
  if (typeof value === 'string' && LONE_SURROGATE.test(value)) {
    return 'it has half of a surrogate pair, which no database can store. Call toWellFormed() on it';
  }
  return mapping.dialect.refuseValue?.(mapping.columnOf(property), value);
}

function validationError(broken: readonly BrokenRule[]): EntityValidationError {
  const lines = broken
    .slice(0, MOST_SHOWN_ISSUES)
    .map(({ entityName, issue }) => `- ${upperFirst(entityName)}, at ${issue.path}: ${issue.message}`);
  if (broken.length > lines.length) lines.push(`- and ${broken.length - lines.length} more`);
  const heading = broken.length === 1 ? '1 rule is broken' : `${broken.length} rules are broken`;
  return new EntityValidationError(
    `Nothing was saved, because ${heading}:\n${lines.join('\n')}`,
    broken.map(({ issue }) => issue),
    broken.map(({ entity }) => entity),
  );
}
