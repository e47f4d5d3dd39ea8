import type { WantedType } from '../introspection';
import { memberText } from '../model';
import { scalarTypeOf, sqlTypeOf, type DatabaseColumn, type MappedColumn, type SqlType } from '../relational';
import { sameItems } from '../util/collections';
import { compareComment } from './compare-comments';
import { compareGeneration } from './compare-generation';
import type { TableComparison } from './table-comparison';

export function compareColumns(comparison: TableComparison): void {
  const { mapping, actual: table } = comparison;
  const unmapped = new Set(table.columns);
  // The nullability and defaults that a database reports for a view mean little.
  const isTable = !mapping.type.isView && table.kind === 'table';
  for (const expected of mapping.columns) {
    const { name } = expected;
    const actual = comparison.findColumn(name);
    if (!actual) {
      const message = `${comparison.name} has no column ${name}, which ${memberText(expected.property)} is mapped to. Apply the migration that adds it.`;
      comparison.report('error', 'missing-column', [name], message);
      continue;
    }
    unmapped.delete(actual);
    compareType(comparison, expected, actual);
    if (!isTable) continue;
    compareNullability(comparison, expected, actual);
    compareGeneration(comparison, expected, actual);
    compareCollation(comparison, expected, actual);
    compareComment(comparison, expected, actual);
  }
  if (isTable) for (const column of unmapped) reportExtraColumn(comparison, column);
}

function compareType(comparison: TableComparison, expected: MappedColumn, actual: DatabaseColumn): void {
  const { introspector, mapping } = comparison;
  const wanted = wantedTypeOf(expected);
  const found = sqlTypeOf(actual, introspector.dialect);
  const { name, storeType } = expected;
  const column = comparison.columnsText([name]);
  const member = memberText(expected.property);
  const isSame =
    found.canonical === wanted.sqlType.canonical &&
    (!expected.enumType || expected.enumType.name === actual.enumType?.name);
  const lacking = found.values && wanted.values?.filter((value) => !found.values!.includes(String(value)));
  if (lacking?.length) {
    const message = `${column} is ${actual.storeType}, which lacks these values of ${member}: ${lacking.join(', ')}. Add them to the type.`;
    comparison.report(comparison.errorIfSaved(), 'type-mismatch', [name], message);
    return;
  }
  if (isSame) return compareLabels(comparison, expected, actual);
  const fits = introspector.fits(wanted, found) || (mapping.type.isKeyless && loads(wanted, found));
  if (fits && mapping.type.isView) return;
  const difference = `${column} is ${actual.storeType || 'of no type'}, but the model has ${storeType || 'no type'} for ${member}.`;
  const advice = fits
    ? `The column can hold its values.${expected.enumType ? '' : ' To state the difference, call hasColumnType().'}`
    : 'Some values would fail to load or save, or would be changed. Alter the column, or change the property.';
  comparison.report(fits ? 'warning' : 'error', 'type-mismatch', [name], `${difference} ${advice}`);
}

/** The column's enum type is known to have all of the model's values. */
function compareLabels(
  comparison: TableComparison,
  { name, enumType }: MappedColumn,
  actual: DatabaseColumn,
): void {
  if (!enumType || sameItems(enumType.values, actual.enumType!.values)) return;
  const message = `${comparison.columnsText([name])} has the enum type ${enumType.name}, whose values are ${actual.enumType!.values.join(', ')}, but the model has ${enumType.values.join(', ')}, in that order.`;
  comparison.report('warning', 'type-mismatch', [name], message);
}

function compareCollation(comparison: TableComparison, expected: MappedColumn, actual: DatabaseColumn): void {
  const { name, collation, property } = expected;
  const { defaultCollation = 'none', isOtherSpelling } = comparison.introspector;
  if (collation === undefined) return;
  const found = actual.collation ?? defaultCollation;
  const [declared, inCatalog] = [collation.toLowerCase(), found.toLowerCase()];
  if (declared === inCatalog || isOtherSpelling?.(declared, inCatalog)) return;
  // The collation decides which values are duplicates.
  const isUnique =
    property.isKey || expected.table.indexes.some((index) => index.isUnique && index.columns.includes(name));
  const message = `${comparison.columnsText([name])} has the collation ${found}, but ${memberText(property)} has ${collation}, so its values compare and sort in another way. Alter the column.`;
  comparison.report(comparison.errorIfSaved(isUnique), 'collation-mismatch', [name], message);
}

function wantedTypeOf({ sqlType, property, storedType, precision }: MappedColumn): WantedType {
  const isJsonArray = property.isArray && !sqlType.isArray;
  return isJsonArray
    ? { type: storedType, sqlType }
    : { type: property.type, sqlType, precision, values: property.values };
}

const NUMBER_KINDS = ['integer', 'decimal', 'float'];

/** Whether the column's values can be read, although not every value of the property could be written. */
function loads({ type, sqlType }: WantedType, column: SqlType): boolean {
  if (type === 'string' && !sqlType.isArray) return column.kind !== 'binary';
  if (Boolean(sqlType.isArray) !== Boolean(column.isArray)) return false;
  if (type === 'int' || type === 'bigint') {
    return column.kind === 'integer' || (column.kind === 'decimal' && !column.scale);
  }
  if (type === 'float' || type === 'decimal') return NUMBER_KINDS.includes(column.kind);
  return scalarTypeOf(column) === type;
}

function compareNullability(comparison: TableComparison, column: MappedColumn, actual: DatabaseColumn): void {
  const { property } = column;
  // relata never writes a computed column, and MySQL creates it as nullable.
  if (column.isNullable === actual.isNullable || actual.computedSql !== undefined) return;
  const name = comparison.columnsText([column.name]);
  const member = memberText(property);
  if (actual.isNullable) {
    const message = `${name} allows null, but ${member} is required. A row that another program left null would load with null there.`;
    comparison.report('warning', 'nullability-mismatch', [column.name], message);
  } else {
    const message = `${name} is NOT NULL, but the model saves null in it when ${member} has no value. Make the property required, or let the column be null.`;
    comparison.report(comparison.errorIfSaved(), 'nullability-mismatch', [column.name], message);
  }
}

function reportExtraColumn(comparison: TableComparison, column: DatabaseColumn): void {
  const { name, isNullable, isIdentity, isRowNumber, isSetByTrigger, defaultSql, computedSql } = column;
  const getsValue = isIdentity || isRowNumber || isSetByTrigger || (defaultSql ?? computedSql) !== undefined;
  const severity = comparison.errorIfSaved(!isNullable && !getsValue);
  const effect =
    severity === 'error'
      ? 'It is NOT NULL and has no default, so every insert would fail. Map it, give it a default, or drop it.'
      : 'relata neither reads nor writes it.';
  comparison.report(
    severity,
    'extra-column',
    [name],
    `${comparison.columnsText([name])} is not in the model. ${effect}`,
  );
}
