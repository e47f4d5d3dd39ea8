import type { Constraint, DatabaseIndex, Index, Table } from '../relational';
import { isSubset, sameItems, startsWith } from '../util/collections';
import type { TableComparison } from './table-comparison';

type AnyIndex = Index & Partial<Pick<DatabaseIndex, 'hasExpression' | 'method'>>;

/** Compares keys and indexes by what they do. Their names do not matter, and neither do further plain indexes. */
export function compareIndexes(comparison: TableComparison): void {
  const expected = comparison.mapping;
  const actual = allIndexesOf(comparison.actual);
  const wanted = allIndexesOf(expected).flatMap((index) => {
    const columns = comparison.actualNames(index.columns);
    return columns ? { ...index, columns } : [];
  });
  const primaryKey = expected.primaryKey && comparison.actualNames(expected.primaryKey.columns);
  for (const index of wanted) {
    if (primaryKey && index === wanted[0]) comparePrimaryKey(comparison, index, actual);
    else if (index.isUnique) compareUniqueIndex(comparison, index, actual);
    else comparePlainIndex(comparison, index, actual);
  }
  for (const index of actual) {
    if (index.isUnique && !wanted.some((each) => enforces(comparison, each, index))) {
      reportExtraUniqueIndex(comparison, index);
    }
  }
}

/** The primary key comes first. */
function allIndexesOf(table: Pick<Table, 'primaryKey' | 'uniqueConstraints' | 'indexes'>): AnyIndex[] {
  const keys: Constraint[] = [...(table.primaryKey ? [table.primaryKey] : []), ...table.uniqueConstraints];
  return [...keys.map((key) => ({ ...key, isUnique: true, filter: undefined })), ...table.indexes];
}

/** Whether rows that satisfy one index are sure to satisfy a unique other. */
function enforces(comparison: TableComparison, index: AnyIndex, other: AnyIndex): boolean {
  if (!index.isUnique || index.hasExpression || !isSubset(index.columns, other.columns)) return false;
  return index.filter === undefined || haveSameFilter(comparison, index, other);
}

/** Either index may be the model's. */
function haveSameFilter(comparison: TableComparison, a: AnyIndex, b: AnyIndex): boolean {
  return comparison.actual.indexes.includes(a as DatabaseIndex)
    ? comparison.mayBeSame(b.filter, a.filter)
    : comparison.mayBeSame(a.filter, b.filter);
}

function comparePrimaryKey(comparison: TableComparison, key: AnyIndex, actual: readonly AnyIndex[]): void {
  const found = comparison.actual.primaryKey?.columns;
  if (found && sameItems(found, key.columns)) return;
  const isUnique = actual.some((index) => enforces(comparison, index, key));
  const difference = `${comparison.name} has ${found ? `the primary key (${found.join(', ')})` : 'no primary key'}, but the model's is (${key.columns.join(', ')}).`;
  const effect = isUnique
    ? 'Those columns are still unique.'
    : 'Nothing keeps two rows from having the same key. Add the primary key, or change the model.';
  comparison.report(
    isUnique ? 'warning' : 'error',
    'primary-key-mismatch',
    key.columns,
    `${difference} ${effect}`,
  );
}

function compareUniqueIndex(comparison: TableComparison, index: AnyIndex, actual: readonly AnyIndex[]): void {
  if (actual.some((each) => enforces(comparison, each, index))) return;
  const message = `${indexText(comparison, index)} is unique in the model, but the database has no such unique index, so it accepts duplicates. Create ${index.name}.`;
  comparison.report(comparison.errorIfSaved(), 'missing-unique-index', index.columns, message);
}

function comparePlainIndex(comparison: TableComparison, index: AnyIndex, actual: readonly AnyIndex[]): void {
  const serves = (each: AnyIndex): boolean =>
    startsWith(each.columns, index.columns) &&
    !each.hasExpression &&
    (each.filter === undefined || haveSameFilter(comparison, each, index));
  if (actual.some(serves)) return;
  const message = `${indexText(comparison, index)} has no index, so some queries may be slow. Create ${index.name}.`;
  comparison.report('warning', 'missing-index', index.columns, message);
}

function reportExtraUniqueIndex(comparison: TableComparison, index: AnyIndex): void {
  const columns = index.columns.map((name) => comparison.findColumn(name)!);
  const isMapped = (name: string): boolean =>
    comparison.mapping.columns.some((column) => comparison.findColumn(column.name)?.name === name);
  // The database makes these values unique itself, or the model has no part in them.
  const isOutOfReach = columns.some(({ name, isIdentity }) => isIdentity || !isMapped(name));
  const isHarmful = !isOutOfReach && !index.hasExpression;
  const subject = index.hasExpression ? `An expression on ${comparison.name}` : indexText(comparison, index);
  const advice = index.hasExpression ? '' : ' Declare the index in the model, or drop it.';
  const message = `${subject} is unique in the database${index.name && ` (${index.name})`}, but not in the model, so a save that the model allows may be refused.${advice}`;
  comparison.report(
    comparison.errorIfSaved(isHarmful),
    'extra-unique-index',
    index.hasExpression ? [] : index.columns,
    message,
  );
}

function indexText(comparison: TableComparison, { columns, filter }: AnyIndex): string {
  return comparison.columnsText(columns) + (filter === undefined ? '' : ` where ${filter}`);
}
