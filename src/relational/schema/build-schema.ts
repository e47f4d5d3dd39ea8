import { declaredBy } from '../../model/declared';
import type { DeleteBehavior } from '../../model/delete-behavior';
import { typesInTableOf } from '../../model/hierarchy';
import type { Index as ModelIndex, Property } from '../../model/model';
import type { StoredProperty } from '../../model/table-layout';
import { firstFreeName } from '../../util/text';
import { arrayText } from '../../values/array-text';
import { INVALID, toDbValue } from '../../values/db-value';
import { literalOf, storeTypeOf, type Dialect } from '../dialect';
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
    storeType: storeTypeOf(property, size, dialect),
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
  return value === INVALID ? undefined : literalOf(property, value, dialect);
}

export function buildSchema(tables: readonly TableMapping[], dialect: Dialect): RelationalSchema {
  return freeze({ tables: freeze(tables.map((table) => buildTable(table, dialect))) });
}

function buildTable(table: TableMapping, dialect: Dialect): Table {
  const { schema, name, columns, keys, indexes, foreignKeys } = table;
  const [primaryKey, ...uniqueConstraints] = keys.map((key) => freeze(constraintOf(key)));
  return freeze({
    schema,
    name,
    columns: freeze(columns.map(({ column }) => column)),
    primaryKey,
    uniqueConstraints: freeze(uniqueConstraints),
    indexes: freeze(indexes.map((index) => buildIndex(index, dialect))),
    foreignKeys: freeze(foreignKeys.map((foreignKey) => buildForeignKey(foreignKey, dialect))),
    checks: freeze(buildChecks(table, dialect)),
  });
}

function constraintOf({ name, columns }: ConstraintMapping<unknown>): Constraint {
  return { name, columns: freeze(columnNames(columns)) };
}

/** Where two nulls would count as duplicates, a unique index leaves out the rows that have a null. */
function buildIndex(index: ConstraintMapping<ModelIndex>, dialect: Dialect): Index {
  const { isUnique, filter } = index.source;
  const nullable =
    isUnique && dialect.nullsAreDuplicates ? index.columns.filter(({ column }) => column.isNullable) : [];
  const conditions = columnNames(nullable).map((name) => `${dialect.quote(name)} IS NOT NULL`);
  if (filter !== undefined) conditions.unshift(conditions.length > 0 ? `(${filter})` : filter);
  return freeze({ ...constraintOf(index), isUnique, filter: conditions.join(' AND ') || undefined });
}

/** A check for each column with allowed values, and then the declared checks. */
function buildChecks({ type, columns }: TableMapping, dialect: Dialect): Check[] {
  const declared = typesInTableOf(type).flatMap((each) => declaredBy(each, 'checkConstraints'));
  const isDeclared = (name: string): boolean =>
    declared.some((check) => check.name.toLowerCase() === name.toLowerCase());
  const ofValues = columns.flatMap((column) => {
    const sql = allowedValuesSql(column, dialect);
    if (sql === undefined) return [];
    const name = firstFreeName(`CK_${type.table}_${column.property.column}`, isDeclared);
    return freeze({ name: fitName(name, dialect), sql });
  });
  return [...ofValues, ...declared];
}

function allowedValuesSql({ column, property }: ColumnMapping, dialect: Dialect): string | undefined {
  const { type, values } = property;
  if (!values || dialect.listsItsValues?.(column.storeType)) return undefined;
  const quoted = dialect.quote(column.name);
  // A check cannot look at each item of a JSON array, so there only validation checks them.
  if (property.isArray) {
    return dialect.arrays?.holdsOnly(quoted, literalOf(property, arrayText(type, values), dialect));
  }
  const operand = type === 'string' && dialect.exactText ? dialect.exactText(quoted) : quoted;
  return `${operand} IN (${values.map((value) => dialect.literal(type, value)).join(', ')})`;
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
