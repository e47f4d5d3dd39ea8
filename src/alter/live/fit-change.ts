import { fitsEnforcedType } from '../../introspection';
import {
  allowedValuesSql,
  scalarTypeOf,
  sqlTypeOf,
  tableText,
  type Check,
  type DatabaseColumn,
  type Dialect,
  type MappedColumn,
  type MappedTable,
} from '../../relational';
import { isSameSet, sameItems } from '../../util/collections';
import { listed, shown } from '../../util/text';
import type { ScalarType } from '../../values/scalar-type';
import type { AlterDialect } from '../alter-dialect';
import { withUsualType } from '../conversions';
import { Refusal } from '../refusal';
import {
  oldColumnOf,
  renamedColumn,
  type ColumnChange,
  type FittedColumn,
  type SchemaChange,
  type TableChange,
} from '../schema-change';
import type { LiveSchema } from './live-schema';

/**
 * The model may not describe a column exactly: it may be wider, an enum, or allow null. This gives the change the
 * columns as they are, so that a conversion starts from the real type, and what the plan does not name stays as it is.
 */
export function fitToDatabase(change: SchemaChange, live: LiveSchema, alter: AlterDialect): SchemaChange {
  const fitter = new ColumnFitter(live, alter);
  const all = change.tables.flatMap((table) =>
    table.columns.map((column) => [column, fitter.fit(column, table)] as const),
  );
  const fitted = new Map(all);
  for (const column of fitted.values()) {
    if (column.copy?.reads) column.copy = { ...column.copy, reads: fitted.get(column.copy.reads) };
  }
  const tables = change.tables.map((table) => {
    const columns = table.columns.map((column) => fitted.get(column)!);
    const to = table.to && { ...table.to, columns: columns.map((column) => column.to) };
    return {
      ...table,
      columns,
      to: to && { ...to, checks: checksBesideEnums(to, columns, alter) },
      selfUpdatingColumns: selfUpdatingColumnsOf(table, live),
    };
  });
  alter.fitForeignKeys?.({ ...change, tables }, live);
  const realColumns = [
    ...[...fitted.values()].map(({ to }) => to),
    ...change.tables.flatMap(({ from }) => from?.columns ?? []).map((field) => fitter.asStored(field)),
    ...[...fitted.values()].flatMap(({ from }) => from ?? []),
  ];
  return { ...change, tables, realColumns: new Map(realColumns.map((column) => [column.property, column])) };
}

const NUMBER_TYPES: readonly ScalarType[] = ['int', 'bigint', 'float', 'decimal'];

class ColumnFitter {
  constructor(
    private readonly live: LiveSchema,
    private readonly alter: AlterDialect,
  ) {}

  fit(column: ColumnChange, table: TableChange): FittedColumn {
    const { from, to, replaces } = column;
    const actual = this.#find(oldColumnOf(column));
    if (!from || !actual) return { ...column, to: { ...to, isVirtual: replaces && actual?.isVirtual } };
    refuseUnlistedValues(from, to);
    const types = this.#fitTypes(from, to, actual);
    if (to.computedSql !== undefined) return { ...column, ...types };
    const keepsNullability =
      from.isNullable === to.isNullable && !table.to!.primaryKey?.columns.includes(to.name);
    const wasInKey = table.from!.primaryKey?.columns.includes(from.name);
    const isNullable = actual.isNullable && !wasInKey;
    return {
      ...column,
      newLabels: types.newLabels,
      from: { ...types.from, isNullable: from.computedSql === undefined ? isNullable : from.isNullable },
      to: {
        ...types.to,
        isNullable: keepsNullability && from.computedSql === undefined ? isNullable : to.isNullable,
      },
    };
  }

  /** An old column with the type that it really has. */
  asStored(field: MappedColumn): MappedColumn {
    const actual = this.#find(field);
    if (!actual) return field;
    const sqlType = sqlTypeOf(actual, this.alter.dialect);
    if (sqlType.canonical === field.sqlType.canonical && actual.baseType === undefined) return field;
    const heldType = scalarTypeOf(sqlType);
    const isOtherNumber =
      NUMBER_TYPES.includes(field.type) && NUMBER_TYPES.includes(heldType) && !field.isArray;
    const { length: maxLength, precision, scale } = sqlType;
    const type = isOtherNumber ? heldType : field.type;
    return {
      ...field,
      type,
      storeType: actual.storeType,
      sqlType,
      hasCustomType: true,
      maxLength,
      precision,
      scale,
    };
  }

  #find(field: MappedColumn | undefined): DatabaseColumn | undefined {
    return field && this.live.columnOf(field);
  }

  #fitTypes(
    from: MappedColumn,
    to: MappedColumn,
    actual: DatabaseColumn,
  ): Pick<ColumnChange, 'newLabels'> & Record<'from' | 'to', MappedColumn> {
    const stored = this.asStored(from);
    if (stored === from) return { from, to: { ...to } };
    if (!this.#keepsType(stored, from, to, actual)) {
      const isThereAlready = stored.sqlType.canonical === to.sqlType.canonical && stored.type === to.type;
      return { from: isThereAlready ? { ...stored, storeType: to.storeType } : stored, to: { ...to } };
    }
    const { storeType, sqlType } = stored;
    const realType = { storeType, sqlType, hasCustomType: true };
    const fitted = { from: { ...from, ...realType }, to: { ...to, ...realType } };
    const newLabels = newValuesOf(from, to).filter((value) => sqlType.values?.includes(value) === false);
    if (newLabels.length === 0) return fitted;
    const longerType = this.alter.withLabels?.(stored, newLabels) ?? storeType;
    const longer = { ...this.alter.dialect.parseType(longerType), ...(longerType === storeType && sqlType) };
    const values = [...sqlType.values!, ...newLabels];
    return {
      ...fitted,
      newLabels,
      to: { ...fitted.to, storeType: longerType, sqlType: { ...longer, values } },
    };
  }

  /** An enum, a domain or `citext` means more than the model says. So it stays as long as it holds the values. */
  #keepsType(stored: MappedColumn, from: MappedColumn, to: MappedColumn, actual: DatabaseColumn): boolean {
    if (from.type !== to.type || from.isArray !== to.isArray) return false;
    const { values, canonical } = stored.sqlType;
    const isUsual = !from.hasCustomType && !to.hasCustomType;
    if (values && from.property.values && !to.property.values) {
      if (isUsual || from.storeType !== to.storeType) return false;
      throw new Refusal(
        `${titleOfColumn(to)} no longer lists its values, but its columnType is still the enum ${stored.storeType}. Remove the columnType too.`,
      );
    }
    if (from.storeType === to.storeType) return true;
    if (!isUsual || (!values && actual.baseType === undefined && canonical !== 'citext')) return false;
    if (
      values ? to.property.values : fitsEnforcedType({ type: to.type, sqlType: to.sqlType }, stored.sqlType)
    ) {
      return true;
    }
    if (values) return false;
    throw new Refusal(
      `The column ${titleOfColumn(to)} is of the domain ${stored.storeType}, whose rules it would lose as ${to.storeType}. If you mean that, change the column's type in a step before the planned ones.`,
    );
  }
}

function titleOfColumn({ table, name }: MappedColumn): string {
  return `${tableText(table)}.${name}`;
}

/** The values that the model allows now, and did not list before. */
export function newValuesOf(from: MappedColumn, to: MappedColumn): string[] {
  return (to.property.values ?? []).filter((value) => !from.property.values?.includes(value)).map(String);
}

function refuseUnlistedValues(from: MappedColumn, to: MappedColumn): void {
  const lacking = newValuesOf(from, to).filter((value) => to.sqlType.values?.includes(value) === false);
  if (lacking.length === 0) return;
  throw new Refusal(
    `${titleOfColumn(to)} now allows ${listed(lacking.map(shown))}, but its columnType is ${to.storeType}. Delete this migration, add the new values to the columnType, and plan it again.`,
  );
}

/** A column that is an enum in the database needs a check of its values only if it has further labels. */
function checksBesideEnums(
  table: MappedTable,
  columns: readonly ColumnChange[],
  { dialect, conversions }: AlterDialect,
): Check[] {
  return table.checks.flatMap((check) => {
    const column = columns.find(
      ({ from, to }) =>
        from && to.sqlType.values && to.property.values && isCheckOfValues(check, to, dialect),
    );
    if (!column) return check;
    const { from, to } = column;
    const values = to.property.values!.map(String);
    if (sameItems(from!.property.values ?? [], to.property.values!)) return check;
    if (isSameSet(values, to.sqlType.values!)) return [];
    if (!column.newLabels || to.isArray || dialect.exactText) return check;
    // A label cannot be used in the transaction that adds it, but its text can.
    const text = conversions.typed(dialect.quote(to.name), withUsualType(to, dialect));
    return {
      ...check,
      sql: `${text} IN (${values.map((value) => dialect.literal('string', value)).join(', ')})`,
    };
  });
}

function isCheckOfValues({ sql }: Check, column: MappedColumn, dialect: Dialect): boolean {
  return sql === allowedValuesSql({ ...column, sqlType: { ...column.sqlType, values: undefined } }, dialect);
}

function selfUpdatingColumnsOf(table: TableChange, live: LiveSchema): string[] {
  const columns = (table.from && live.find(table.from)?.columns) ?? [];
  return columns
    .filter(({ onUpdateSql }) => onUpdateSql !== undefined)
    .map(({ name }) => renamedColumn(table, name));
}
