import type { DeleteBehavior } from '../../common/delete-behavior';
import { INVALID, toDbValue } from '../../model/db-value';
import type { Index as ModelIndex, Property } from '../../model/model';
import type { StoredProperty } from '../../model/table-layout';
import { literalOf, type Dialect } from '../dialect';
import { fitName } from './fit-name';
import {
  columnNames,
  type ColumnMapping,
  type ColumnSize,
  type ConstraintMapping,
  type ForeignKeyMapping,
  type TableMapping,
} from './mappings';
import type {
  Check,
  Column,
  Constraint,
  DeleteRule,
  ForeignKey,
  Index,
  RelationalSchema,
  Table,
} from './relational-schema';

const { freeze } = Object;

export function buildColumn(
  { property, isInEveryRow }: StoredProperty,
  size: ColumnSize,
  dialect: Dialect,
): Column {
  return freeze({
    name: fitName(property.column, dialect),
    storeType: property.columnType ?? dialect.storeType(property.type, size),
    isNullable: property.isNullable || !isInEveryRow,
    isIdentity: property.generation === 'increment',
    defaultSql: property.defaultSql ?? defaultLiteralOf(property, dialect),
    computedSql: property.computedColumnSql,
  });
}

/** A default of the wrong type is left out here, and `definitionProblems` reports it. */
function defaultLiteralOf(property: Property, dialect: Dialect): string | undefined {
  if (property.defaultValue === undefined || property.type === 'unknown') return undefined;
  const value = toDbValue(property, property.defaultValue);
  return value === INVALID ? undefined : literalOf(property.type, value, dialect);
}

export function buildSchema(tables: readonly TableMapping[], dialect: Dialect): RelationalSchema {
  return freeze({ tables: freeze(tables.map((table) => buildTable(table, dialect))) });
}

function buildTable(
  { schema, name, columns, keys, indexes, foreignKeys }: TableMapping,
  dialect: Dialect,
): Table {
  const [primaryKey, ...uniqueConstraints] = keys.map((key) => freeze(constraintOf(key)));
  return freeze({
    schema,
    name,
    columns: freeze(columns.map(({ column }) => column)),
    primaryKey: primaryKey!,
    uniqueConstraints: freeze(uniqueConstraints),
    indexes: freeze(indexes.map((index) => buildIndex(index, dialect))),
    foreignKeys: freeze(foreignKeys.map((foreignKey) => buildForeignKey(foreignKey, dialect))),
    checks: freeze(columns.flatMap((column) => allowedValuesCheck(column, dialect) ?? [])),
  });
}

function constraintOf({ name, columns }: ConstraintMapping<unknown>): Constraint {
  return { name, columns: freeze(columnNames(columns)) };
}

/** Where two nulls would count as duplicates, a unique index leaves out the rows that have a null. */
function buildIndex(index: ConstraintMapping<ModelIndex>, dialect: Dialect): Index {
  const { isUnique } = index.source;
  const nullable =
    isUnique && dialect.nullsAreDuplicates ? index.columns.filter(({ column }) => column.isNullable) : [];
  const conditions = columnNames(nullable).map((name) => `${dialect.quote(name)} IS NOT NULL`);
  return freeze({ ...constraintOf(index), isUnique, filter: conditions.join(' AND ') || undefined });
}

function allowedValuesCheck(
  { table, column, property, type }: ColumnMapping,
  dialect: Dialect,
): Check | undefined {
  if (!property.values) return undefined;
  const quoted = dialect.quote(column.name);
  const operand = type === 'string' && dialect.exactText ? dialect.exactText(quoted) : quoted;
  const values = property.values.map((value) => dialect.literal(type, value)).join(', ');
  const name = fitName(`CK_${table.type.table}_${property.column}`, dialect);
  return freeze({ name, sql: `${operand} IN (${values})` });
}

function buildForeignKey(foreignKey: ForeignKeyMapping, dialect: Dialect): ForeignKey {
  const { source, columns, principal, principalColumns } = foreignKey;
  const onDelete = deleteRuleOf(source.deleteBehavior, dialect);
  const nullable = columns.filter(({ property }) => property.isNullable);
  const clearsSomeColumns = onDelete === 'SET NULL' && nullable.length < columns.length;
  return freeze({
    ...constraintOf(foreignKey),
    principalTable: freeze({ schema: principal.schema, name: principal.name }),
    principalColumns: freeze(columnNames(principalColumns)),
    onDelete,
    nulledColumns: clearsSomeColumns ? freeze(columnNames(nullable)) : undefined,
  });
}

function deleteRuleOf(behavior: DeleteBehavior, dialect: Dialect): DeleteRule {
  if (behavior === 'Cascade') return 'CASCADE';
  if (behavior === 'Restrict') return dialect.restrictRule;
  return behavior === 'SetNull' ? 'SET NULL' : 'NO ACTION';
}
