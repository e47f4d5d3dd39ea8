import { relationshipText } from '../model';
import {
  tableText,
  type DatabaseForeignKey,
  type ForeignKey,
  type MappedForeignKey,
  type ReferentialAction,
} from '../relational';
import { isSameSet } from '../util/collections';
import type { FindingCode } from './finding';
import { columnsText, type TableComparison } from './table-comparison';

/** Compares foreign keys by their columns and rules. Their names do not matter. */
export function compareForeignKeys(comparison: TableComparison): void {
  const unmatched = new Set(comparison.actual.foreignKeys);
  comparison.mapping.foreignKeys.forEach((foreignKey) => {
    const candidates = findCandidates(comparison, foreignKey);
    if (!candidates) return;
    const relationship = relationshipText(foreignKey.source);
    for (const candidate of candidates) unmatched.delete(candidate);
    if (candidates.length === 0) return reportMissing(comparison, foreignKey, relationship);
    const withSameRule = candidates.find((actual) => haveSameRule(comparison, foreignKey, actual));
    if (!withSameRule) reportOtherRule(comparison, foreignKey, candidates[0]!, relationship);
    compareDeclaredRules(comparison, foreignKey, withSameRule ?? candidates[0]!);
  });
  for (const { columns, principalTable, onDelete } of unmatched) {
    const message = `${comparison.columnsText(columns)} refers to ${tableText(principalTable)} with ON DELETE ${onDelete}, but the model has no such relationship.`;
    comparison.report('warning', 'extra-foreign-key', columns, message);
  }
}

/** The foreign keys between the same columns. It is `undefined` if a table or a column is missing. */
function findCandidates(comparison: TableComparison, expected: ForeignKey): DatabaseForeignKey[] | undefined {
  const { finder } = comparison;
  const principal = finder.find(expected.principalTable);
  const columns = comparison.actualNames(expected.columns);
  if (!principal || !columns) return undefined;
  const pairsOf = (sources: readonly string[], targets: readonly string[]): string[] =>
    sources.map((source, position) =>
      JSON.stringify([source, finder.findColumn(principal, targets[position] ?? '')?.name]),
    );
  const wanted = pairsOf(columns, expected.principalColumns);
  return comparison.actual.foreignKeys.filter(
    (actual) =>
      finder.find(actual.principalTable) === principal &&
      isSameSet(wanted, pairsOf(actual.columns, actual.principalColumns)),
  );
}

function refuses(action: ReferentialAction): boolean {
  return action === 'RESTRICT' || action === 'NO ACTION';
}

function isSameAction(
  { introspector }: TableComparison,
  a: ReferentialAction,
  b: ReferentialAction,
): boolean {
  return a === b || (Boolean(introspector.restrictIsNoAction) && refuses(a) && refuses(b));
}

/** An update rule or a deferral is compared only if the model declares it. */
function compareDeclaredRules(
  comparison: TableComparison,
  expected: MappedForeignKey,
  actual: DatabaseForeignKey,
): void {
  const { columns, onUpdate, deferral, source } = expected;
  const report = (code: FindingCode, found: string, wanted: string): void => {
    const message = `The foreign key of ${comparison.columnsText(columns)} ${found}, but ${relationshipText(source)} ${wanted}. Alter the foreign key.`;
    comparison.report('warning', code, columns, message);
  };
  if (onUpdate && !isSameAction(comparison, onUpdate, actual.onUpdate)) {
    report('update-rule-mismatch', `has ON UPDATE ${actual.onUpdate}`, `needs ${onUpdate}`);
  }
  if (deferral && deferral !== actual.deferral) {
    const found = actual.deferral ? `is initially ${actual.deferral}` : 'is not deferrable';
    report('deferral-mismatch', found, `is deferrable and initially ${deferral}`);
  }
}

function haveSameRule(
  comparison: TableComparison,
  expected: ForeignKey,
  actual: DatabaseForeignKey,
): boolean {
  const nulled = comparison.actualNames(expected.nulledColumns ?? expected.columns)!;
  return (
    isSameAction(comparison, expected.onDelete, actual.onDelete) &&
    isSameSet(nulled, actual.nulledColumns ?? actual.columns)
  );
}

function reportMissing(comparison: TableComparison, expected: ForeignKey, relationship: string): void {
  const { columns, principalTable, principalColumns, name } = expected;
  const message = `${comparison.columnsText(columns)} has no foreign key to ${columnsText(principalTable, principalColumns)}, which ${relationship} needs. A delete would leave rows that refer to nothing. Add ${name}.`;
  comparison.report(comparison.errorIfSaved(), 'missing-foreign-key', columns, message);
}

function reportOtherRule(
  comparison: TableComparison,
  expected: ForeignKey,
  actual: DatabaseForeignKey,
  relationship: string,
): void {
  // Where the model would have a delete refused, a rule that keeps the rows does no harm.
  const keepsRows =
    actual.onDelete !== 'CASCADE' && (refuses(actual.onDelete) || expected.onDelete === 'NO ACTION');
  const isHarmful = !(refuses(expected.onDelete) && keepsRows) && expected.onDelete !== actual.onDelete;
  const difference = `${comparison.columnsText(expected.columns)} has ON DELETE ${ruleText(actual)}, but ${relationship} needs ${ruleText(expected)}.`;
  const effect = isHarmful
    ? ' A delete would not do what the model says to rows that are not loaded. Alter the foreign key, or change the delete behaviour.'
    : '';
  comparison.report(
    isHarmful ? 'error' : 'warning',
    'delete-rule-mismatch',
    expected.columns,
    difference + effect,
  );
}

function ruleText({ onDelete, nulledColumns }: ForeignKey): string {
  return nulledColumns ? `${onDelete} (${nulledColumns.join(', ')})` : onDelete;
}
