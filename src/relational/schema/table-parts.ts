import {
  declaredBy,
  isBTree,
  typesInTableOf,
  type DeleteBehavior,
  type Index as ModelIndex,
  type Property,
  type Relationship,
  type StoredProperty,
} from '../../model';
import { getOrAdd } from '../../util/collections';
import { firstFreeName, namesOf } from '../../util/text';
import { arrayText } from '../../values/array-text';
import { INVALID, storedTypeOf, toDbValue } from '../../values/db-value';
import { literalOf, storeTypeOf, type Dialect } from '../dialect';
import type { SqlType } from '../sql-type';
import type { Check, EnumType, ForeignKey, ReferentialAction } from '../table';
import { quoteTable } from '../text/quoting';
import { fitName } from './fit-name';
import type { ColumnSize, MappedColumn, MappedConstraint, MappedIndex, MappedTable } from './mapped-table';

export function buildColumn(
  table: MappedTable,
  {
    property,
    isInEveryRow,
    size,
    enumType,
  }: StoredProperty & { size: ColumnSize; enumType: EnumType | undefined },
  dialect: Dialect,
): MappedColumn {
  const { type, isArray, columnType } = property;
  const usualType = storeTypeOf(property, size, dialect);
  const { storeType, sqlType } = enumType
    ? enumColumnType(enumType, isArray, dialect)
    : { storeType: usualType, sqlType: parseOnce(dialect, usualType) };
  const maxLength = Math.min(
    sqlType.length ?? Infinity,
    (columnType ? property : size).maxLength ?? Infinity,
  );
  const hasDigits = type === 'decimal' && sqlType.kind === 'decimal' && sqlType.precision !== undefined;
  const { precision, scale } = hasDigits ? sqlType : size;
  return {
    name: fitName(property.column, dialect),
    storeType,
    isNullable: property.isNullable || !isInEveryRow,
    isIdentity: property.generation === 'increment',
    defaultSql: property.defaultSql ?? defaultLiteralOf(property, dialect),
    computedSql: property.computedColumnSql,
    collation: property.collation,
    comment: dialect.comments && property.comment,
    enumType,
    table,
    property,
    sqlType,
    hasCustomType: columnType !== undefined,
    type,
    isArray,
    storedType: storedTypeOf(property),
    maxLength: (type === 'string' || type === 'binary') && maxLength < Infinity ? maxLength : undefined,
    precision,
    scale,
  };
}

/** The type is described as that of a live enum column is: as text with a list of values. */
function enumColumnType(
  enumType: EnumType,
  isArray: boolean,
  dialect: Dialect,
): Pick<MappedColumn, 'storeType' | 'sqlType'> {
  const name = quoteTable(enumType, dialect.quote);
  const storeType = isArray ? dialect.arrays!.storeType(name) : name;
  const { canonical } = parseOnce(dialect, storeType);
  return { storeType, sqlType: { canonical, kind: 'text', isArray, values: enumType.values } };
}

const parsedTypes = new Map<string, SqlType>();

/** A large model has thousands of columns, but few types. */
function parseOnce(dialect: Dialect, storeType: string): SqlType {
  return getOrAdd(parsedTypes, `${dialect.title} ${storeType}`, () => dialect.parseType(storeType));
}

/** A default of the wrong type is left out here, and `definitionProblems` reports it. */
function defaultLiteralOf(property: Property, dialect: Dialect): string | undefined {
  if (property.defaultValue === undefined || property.type === 'unknown') return undefined;
  const value = toDbValue(property, property.defaultValue);
  return value === INVALID ? undefined : literalOf(property, value, dialect);
}

/** Where two nulls would count as duplicates, a unique index leaves out the rows that have a null. */
export function buildIndex(
  index: MappedConstraint<ModelIndex> & Pick<MappedIndex, 'parts'>,
  dialect: Dialect,
): MappedIndex {
  const { isUnique, filter } = index.source;
  const nullable =
    isUnique && dialect.nullsAreDuplicates ? index.mappedColumns.filter(({ isNullable }) => isNullable) : [];
  const conditions = namesOf(nullable).map((name) => `${dialect.quote(name)} IS NOT NULL`);
  if (filter !== undefined) conditions.unshift(conditions.length > 0 ? `(${filter})` : filter);
  return {
    ...index,
    isUnique,
    filter: conditions.join(' AND ') || undefined,
    method: isBTree(index.source) ? undefined : index.source.method,
  };
}

/** A check for each column with allowed values, and then the declared checks. */
export function buildChecks({ type, columns, foreignKeys }: MappedTable, dialect: Dialect): Check[] {
  const declared = typesInTableOf(type).flatMap((each) => declaredBy(each, 'checkConstraints'));
  const isDeclared = (name: string): boolean =>
    declared.some((check) => check.name.toLowerCase() === name.toLowerCase());
  const ofValues = columns.flatMap((column) => {
    const sql = allowedValuesSql(column, dialect);
    if (sql === undefined || dialect.refusesCheckOn?.(column, foreignKeys)) return [];
    const name = firstFreeName(`CK_${type.table}_${column.property.column}`, isDeclared);
    return { name: fitName(name, dialect), sql };
  });
  return [...ofValues, ...declared];
}

/** A foreign key to an enum has the values of its key, and its constraint already holds it to them. */
export function hasOwnValues({ values, enumType, isForeignKey }: Property): boolean {
  return values !== undefined && !(isForeignKey && enumType !== undefined);
}

export function allowedValuesSql(
  { name, sqlType, property }: MappedColumn,
  dialect: Dialect,
): string | undefined {
  const { type, values } = property;
  // A type that lists its values needs no check.
  if (!values || !hasOwnValues(property) || sqlType.values) return undefined;
  const quoted = dialect.quote(name);
  // A check cannot look at each item of a JSON array, so there only validation checks them.
  if (property.isArray) {
    return dialect.arrays?.holdsOnly(quoted, literalOf(property, arrayText(type, values), dialect));
  }
  const operand = type === 'string' && dialect.exactText ? dialect.exactText(quoted) : quoted;
  return `${operand} IN (${values.map((value) => dialect.literal(type, value)).join(', ')})`;
}

export function foreignKeyRulesOf(
  { source, mappedColumns }: MappedConstraint<Relationship>,
  dialect: Dialect,
): Pick<ForeignKey, 'onDelete' | 'nulledColumns' | 'onUpdate' | 'deferral'> {
  const onDelete = actionOf(source.deleteBehavior, dialect);
  const nullable = mappedColumns.filter(({ property }) => property.isNullable);
  const clearsSomeColumns = onDelete === 'SET NULL' && nullable.length < mappedColumns.length;
  return {
    onDelete,
    nulledColumns: clearsSomeColumns ? namesOf(nullable) : undefined,
    onUpdate: source.updateBehavior && actionOf(source.updateBehavior, dialect),
    deferral: source.deferral,
  };
}

function actionOf(behavior: DeleteBehavior, dialect: Dialect): ReferentialAction {
  if (behavior === 'Cascade') return 'CASCADE';
  if (behavior === 'Restrict') return dialect.restrictRule;
  return behavior === 'SetNull' ? 'SET NULL' : 'NO ACTION';
}
