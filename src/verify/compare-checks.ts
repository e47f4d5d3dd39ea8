import { valueListOf, valueOfConstant, type ValueList } from '../introspection';
import { declaredBy, memberText, typesInTableOf } from '../model';
import { hasOwnValues, sqlTypeOf, type Check, type MappedColumn } from '../relational';
import { shown } from '../util/text';
import type { TableComparison } from './table-comparison';

/** Compares the declared checks, and those that hold a property's allowed values. */
export function compareChecks(comparison: TableComparison): void {
  const { mapping, actual } = comparison;
  const unmatched = new Set(actual.checks);
  const declared = typesInTableOf(mapping.type).flatMap((type) => declaredBy(type, 'checkConstraints'));
  for (const check of declared) compareDeclaredCheck(comparison, check, unmatched);
  for (const column of mapping.columns) {
    if (hasOwnValues(column.property) && !column.property.isArray) {
      compareAllowedValues(comparison, column, unmatched);
    }
  }
  for (const { name, sql } of unmatched) {
    // The check of an array's items is known only by its name.
    if (mapping.checks.some((check) => check.name === name)) continue;
    const message = `${comparison.name} has a check${name && ` ${name}`} that is not in the model: ${sql}. A save that breaks it is refused.`;
    comparison.report('warning', 'extra-check', [], message);
  }
}

function compareDeclaredCheck(
  comparison: TableComparison,
  { name, sql }: Check,
  unmatched: Set<Check>,
): void {
  const candidates = [...unmatched];
  const namesake = candidates.find((check) => check.name.toLowerCase() === name.toLowerCase());
  const found =
    namesake ??
    candidates.find((check) => check.sql === sql) ??
    candidates.find((check) => comparison.mayBeSame(sql, check.sql));
  if (!found) {
    const message = `${comparison.name} lacks the check ${name}, so it accepts rows that break it: ${sql}. Add the check.`;
    comparison.report(comparison.errorIfSaved(), 'missing-check', [], message);
    return;
  }
  unmatched.delete(found);
  if (comparison.mayBeSame(sql, found.sql)) return;
  const message = `The check ${name} of ${comparison.name} is ${found.sql}, but the model has ${sql}. Replace the check, or change the model.`;
  comparison.report(comparison.errorIfSaved(), 'check-mismatch', [], message);
}

function compareAllowedValues(
  comparison: TableComparison,
  expected: MappedColumn,
  unmatched: Set<Check>,
): void {
  const { name } = expected;
  const column = comparison.findColumn(name);
  if (!column) return;
  const { introspector } = comparison;
  let isLimited = sqlTypeOf(column, introspector.dialect).values !== undefined;
  for (const check of unmatched) {
    const list = valueListOf(check.sql, introspector.lexicon);
    if (!list || comparison.findColumn(list.column) !== column) continue;
    isLimited = true;
    unmatched.delete(check);
    compareValueList(comparison, expected, list);
  }
  if (isLimited || introspector.dialect.refusesCheckOn?.(expected, comparison.mapping.foreignKeys)) return;
  const message = `${comparison.columnsText([name])} has no check of the values that ${memberText(expected.property)} allows. Only relata's validation refuses others.`;
  comparison.report('warning', 'missing-check', [name], message);
}

function compareValueList(comparison: TableComparison, column: MappedColumn, list: ValueList): void {
  const { property } = column;
  const accepted: unknown[] = list.values.map((value) => valueOfConstant(value, property.type));
  const allowed: readonly unknown[] = property.values!;
  const refused = allowed.filter((value) => !accepted.includes(value));
  const further = accepted.filter((value) => !allowed.includes(value));
  const subject = `The check on ${comparison.columnsText([column.name])}`;
  const member = memberText(property);
  if (refused.length > 0) {
    const message = `${subject} refuses ${refused.map(shown).join(', ')}, which ${member} allows. Replace the check.`;
    comparison.report(comparison.errorIfSaved(), 'check-mismatch', [column.name], message);
  } else if (further.length > 0) {
    const message = `${subject} accepts ${further.map(shown).join(', ')}, which ${member} does not allow.`;
    comparison.report('warning', 'check-mismatch', [column.name], message);
  }
}
