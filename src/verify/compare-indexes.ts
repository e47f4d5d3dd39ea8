import { isPlainPart } from '../model';
import { partsOfIndex, type Constraint, type DatabaseIndex, type Index, type Table } from '../relational';
import { isSubset, sameItems, startsWith } from '../util/collections';
import { isSameSubject, servesPart } from './same-index-part';
import type { TableComparison } from './table-comparison';

type AnyIndex = Index & Partial<Pick<DatabaseIndex, 'hasExpression' | 'parts'>>;

/** Compares keys and indexes by what they do. Their names do not matter, and neither do further plain indexes. */
export function compareIndexes(comparison: TableComparison): void {
  const expected = comparison.mapping;
  const actual = allIndexesOf(comparison.actual);
  const wanted = allIndexesOf(expected).flatMap((index) => {
    const columns = comparison.actualNames(index.columns);
    // Only an index on an expression has no columns.
    return columns ? { ...index, columns, hasExpression: columns.length === 0 } : [];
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
  const isAsStrict =
    index.hasExpression || other.columns.length === 0
      ? haveSameSubjects(comparison, index, other)
      : isSubset(index.columns, other.columns);
  return (
    index.isUnique && isAsStrict && (index.filter === undefined || haveSameFilter(comparison, index, other))
  );
}

/** Puts the model's index first. */
function modelFirst(
  { actual }: TableComparison,
  a: AnyIndex,
  b: AnyIndex,
): [wanted: AnyIndex, found: AnyIndex] {
  return actual.indexes.includes(a as DatabaseIndex) ? [b, a] : [a, b];
}

/** Whether both have the same columns and expressions. Either index may be the model's. */
function haveSameSubjects(comparison: TableComparison, a: AnyIndex, b: AnyIndex): boolean {
  const [wanted, found] = modelFirst(comparison, a, b).map(partsOfIndex);
  return (
    wanted!.length === found!.length &&
    wanted!.every((part, at) => isSameSubject(comparison, part, found![at]!))
  );
}

/** Either index may be the model's. */
function haveSameFilter(comparison: TableComparison, a: AnyIndex, b: AnyIndex): boolean {
  const [wanted, found] = modelFirst(comparison, a, b);
  return comparison.mayBeSame(wanted.filter, found.filter);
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
  if (actual.some((each) => enforces(comparison, each, index))) {
    if (!isPlain(index)) comparePlainIndex(comparison, index, actual);
    return;
  }
  const message = `${indexText(comparison, index)} is unique in the model, but the database has no such unique index, so it accepts duplicates. Create ${index.name}.`;
  comparison.report(comparison.errorIfSaved(), 'missing-unique-index', index.columns, message);
}

function comparePlainIndex(comparison: TableComparison, index: AnyIndex, actual: readonly AnyIndex[]): void {
  const serves = (each: AnyIndex): boolean =>
    each.method === index.method &&
    hasOrderOf(each, index) &&
    partsOfIndex(index).every((part, at) => servesPart(comparison, partsOfIndex(each)[at], part)) &&
    (each.filter === undefined || haveSameFilter(comparison, each, index));
  if (actual.some(serves)) return;
  const message = `${indexText(comparison, index)} has no ${isPlain(index) ? '' : 'such '}index, so some queries may be slow. Create ${index.name}.`;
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

/** An index that is declared with no order is served by one in any order. */
function hasOrderOf(found: AnyIndex, wanted: AnyIndex): boolean {
  const [order, wantedOrder] = [found, wanted].map((index) =>
    partsOfIndex(index).map(({ descending }) => Boolean(descending)),
  );
  return !wantedOrder!.includes(true) || startsWith(order!, wantedOrder!);
}

function isPlain(index: AnyIndex): boolean {
  return index.method === undefined && partsOfIndex(index).every(isPlainPart);
}

/** `Post.title`, or `Post (lower(title), at DESC) using gin where live`. */
function indexText(comparison: TableComparison, index: AnyIndex): string {
  const parts = partsOfIndex(index).map(({ column, sql, operatorClass, descending }) =>
    [column ?? sql, operatorClass, descending && 'DESC'].filter(Boolean).join(' '),
  );
  const subject = isPlain(index) ? comparison.columnsText(parts) : `${comparison.name} (${parts.join(', ')})`;
  return [subject, index.method && `using ${index.method}`, index.filter && `where ${index.filter}`]
    .filter(Boolean)
    .join(' ');
}
