import { TableFinder, withMappedGeneratedKey, type Introspector } from '../introspection';
import { tableText, type DatabaseSchema, type MappedTable, type SchemaMapping } from '../relational';
import { namesOf } from '../util/text';
import { compareChecks } from './compare-checks';
import { compareColumns } from './compare-columns';
import { compareComment } from './compare-comments';
import { compareForeignKeys } from './compare-foreign-keys';
import { compareIndexes } from './compare-indexes';
import type { Finding } from './finding';
import { findingAbout, TableComparison } from './table-comparison';

/** The differences between a model's schema and a database's, errors first. */
export function compareSchemas(
  mapping: Pick<SchemaMapping, 'tables' | 'views'>,
  database: DatabaseSchema,
  introspector: Introspector,
): Finding[] {
  const finder = new TableFinder(database);
  const compare = (table: MappedTable): Finding[] => {
    const found = finder.find(table);
    if (!found) return [missingTable(table)];
    const actual = withMappedGeneratedKey(found, introspector, (name) =>
      namesOf(table.columns).includes(name),
    );
    const comparison = new TableComparison(table, actual, finder, introspector);
    compareTable(comparison);
    return comparison.findings;
  };
  const findings = [...mapping.tables, ...mapping.views].flatMap(compare);
  return findings.sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}

function missingTable(table: MappedTable): Finding {
  const { isView, name } = table.type;
  const advice = isView
    ? 'relata does not create views, so create it with SQL.'
    : 'Apply the migration that creates it.';
  const message = `The database has no ${isView ? 'view' : 'table'} ${tableText(table)}, which ${name} is mapped to. ${advice}`;
  return findingAbout(table, 'error', 'missing-table', [], message);
}

function compareTable(comparison: TableComparison): void {
  const { actual, name, mapping } = comparison;
  if (actual.whyUnreadable) {
    comparison.report(
      'error',
      'unusable-table',
      [],
      `${name} cannot be read, because ${actual.whyUnreadable}.`,
    );
    return;
  }
  compareColumns(comparison);
  if (mapping.type.isView) return;
  if (actual.kind === 'view') {
    const message = `${name} is a view, but ${mapping.type.name} is mapped to a table, so a save may fail. Map it with toView().`;
    // A trigger may pass the writes on to tables.
    comparison.report(comparison.errorIfSaved(actual.triggers.length === 0), 'unusable-table', [], message);
    return;
  }
  if (actual.lacksRollback && !mapping.type.isKeyless) {
    const message = `The storage engine of ${name} has no transactions, so its changes cannot be rolled back. Use InnoDB.`;
    comparison.report('warning', 'unusable-table', [], message);
  }
  compareComment(comparison, mapping, actual);
  compareIndexes(comparison);
  compareForeignKeys(comparison);
  compareChecks(comparison);
}
