import { constantOf, valueOfConstant, type Constant } from '../../introspection';
import {
  scalarTypeOf,
  sqlTypeOf,
  type Constraint,
  type DatabaseColumn,
  type DatabaseTable,
  type SqlType,
} from '../../relational';
import { fitsPrecision } from '../../values/decimal';
import type { AllowedValues } from '../../values/scalar-type';
import type { ScaffoldContext } from './context';
import type { PropertyPlan } from './plan';

/** One property for each column that can have one, in the table's order. */
export function planProperties(
  context: ScaffoldContext,
  table: DatabaseTable,
  key: Constraint | undefined,
): PropertyPlan[] {
  const byLowerName = new Map<string, PropertyPlan>();
  for (const column of table.columns) {
    const namesake = byLowerName.get(column.name.toLowerCase());
    if (namesake || column.name === '') {
      const why = namesake
        ? `its name differs only in letter case from ${namesake.column.name}`
        : 'it has no name';
      context.omit(table, 'column', `the column ${column.name}`, why);
      continue;
    }
    const property = planProperty(context, column, key?.columns.includes(column.name) ?? false);
    byLowerName.set(column.name.toLowerCase(), property);
    noteOmissions(context, table, property);
  }
  return [...byLowerName.values()];
}

function planProperty(context: ScaffoldContext, column: DatabaseColumn, isKey: boolean): PropertyPlan {
  const declared = sqlTypeOf(column, context.introspector.dialect);
  const sampled = context.sampledTypes.get(column);
  const sqlType = sampled ? { ...sampled, canonical: declared.canonical } : declared;
  const type = scalarTypeOf(sqlType);
  return {
    column,
    sqlType,
    name: '',
    type,
    size: sizeOf(context, sqlType),
    isRequired: !column.isNullable || isKey,
    isIdentity: column.isIdentity && (type === 'int' || type === 'bigint'),
    values: sqlType.values?.length ? sqlType.values : undefined,
    references: undefined,
    stated: new Set(),
  };
}

function sizeOf({ dialect, introspector }: ScaffoldContext, sqlType: SqlType): PropertyPlan['size'] {
  const { length, precision, scale = 0, canonical } = sqlType;
  if (length) return { maxLength: length };
  if (!precision || scale < 0 || scale > precision) return {};
  const unsized = dialect.storeType('decimal', {
    maxLength: undefined,
    precision: undefined,
    scale: undefined,
  });
  return introspector.dialect.parseType(unsized).canonical === canonical ? {} : { precision, scale };
}

function noteOmissions(context: ScaffoldContext, table: DatabaseTable, { column, type }: PropertyPlan): void {
  const { name, storeType, onUpdateSql, isVirtual, baseType, isAlwaysIdentity } = column;
  if (context.sampledTypes.has(column)) {
    const why = `some of its values do not fit that type, so it is mapped as ${type}, with no size`;
    context.omit(
      table,
      'column type',
      `the usual mapping of ${name}, which is ${storeType || 'of no type'}`,
      why,
    );
  }
  if (table.kind === 'view') return;
  if (onUpdateSql) {
    context.omit(
      table,
      'setting',
      `ON UPDATE ${onUpdateSql} of ${name}`,
      'the model cannot declare it, but a save reads the new value back',
    );
  }
  if (isVirtual) {
    context.omit(table, 'setting', `VIRTUAL of ${name}`, "the model's computed columns are stored");
  }
  if (isAlwaysIdentity) {
    context.omit(
      table,
      'setting',
      `GENERATED ALWAYS of ${name}`,
      "the model's identity columns accept a given value",
    );
  }
  if (baseType) {
    context.omit(table, 'setting', `the definition of the type ${storeType}`, 'the model only names it');
  }
}

/** The constants of a check as a property's allowed values, if they can be. */
export function allowedValuesOf(
  { type, size }: PropertyPlan,
  constants: readonly Constant[],
): AllowedValues | undefined {
  if (type !== 'string' && type !== 'int' && type !== 'float') return undefined;
  const values = constants.map((constant) => valueOfConstant(constant, type));
  const fits = (value: unknown, position: number): boolean =>
    typeof value === 'string'
      ? constants[position]!.kind === 'string' &&
        !value.includes('\0') &&
        [...value].length <= (size.maxLength ?? Infinity)
      : typeof value === 'number';
  return values.every(fits) ? [...new Set(values as AllowedValues)] : undefined;
}

/** A column's default as an option of `@Property`: a value where one says the same, and otherwise the SQL. */
export function defaultOf(
  property: PropertyPlan,
  { dialect, introspector }: ScaffoldContext,
): { default?: unknown; defaultSql?: string } {
  const { defaultSql } = property.column;
  if (defaultSql === undefined) return {};
  const constant = constantOf(defaultSql, introspector.lexicon);
  const value = constant && defaultValueOf(property, constant);
  if (value === undefined) return { defaultSql };
  // Where the catalog keeps the text, relata's own spelling of the value would show as another default.
  const isRespelt =
    introspector.keepsExpressionText &&
    dialect.literal(property.type, valueOfConstant(constant!, property.type)!) !== defaultSql;
  return isRespelt ? { defaultSql } : { default: value };
}

function defaultValueOf({ type, sqlType, size, values }: PropertyPlan, constant: Constant): unknown {
  if (sqlType.isArray) return constant.value === '{}' ? [] : undefined;
  // A database may spell these in a way that a value would not keep.
  if (type === 'datetime' || type === 'binary') return undefined;
  const value = valueOfConstant(constant, type) ?? undefined;
  if (value === undefined || (values && !values.includes(value as string))) return undefined;
  switch (type) {
    case 'json':
      return value === '{}' || value === '[]' ? JSON.parse(value) : undefined;
    case 'bigint':
      return Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
    case 'boolean':
      return constant.kind === 'string' ? undefined : value;
    case 'string':
      return constant.kind === 'string' && [...(value as string)].length <= (size.maxLength ?? Infinity)
        ? value
        : undefined;
    case 'decimal':
      return size.precision === undefined || fitsPrecision(value as string, size.precision, size.scale!)
        ? value
        : undefined;
    default:
      return value;
  }
}
