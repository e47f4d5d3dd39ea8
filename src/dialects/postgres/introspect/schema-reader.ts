import type { RunQuery } from '../../../connection';
import {
  constantOf,
  phrases,
  rowsBy,
  sortedByName,
  sortedTables,
  type SchemaChoice,
} from '../../../introspection';
import {
  withoutOuterBrackets,
  type Constraint,
  type DatabaseColumn,
  type DatabaseForeignKey,
  type DatabaseIndex,
  type DatabaseIndexPart,
  type DatabaseSchema,
  type DatabaseTable,
  type ReferentialAction,
  type TableName,
} from '../../../relational';
import { hasWord } from '../../../util/text';
import { LEXICON } from '../schema/types';
import {
  COLUMN_ROWS,
  CONSTRAINT_ROWS,
  INDEX_ROWS,
  SETTINGS,
  TABLE_ROWS,
  TRIGGER_ROWS,
  TYPE_ROWS,
  type ActionCode,
  type ColumnRow,
  type ConstraintRow,
  type IndexPartRow,
  type IndexRow,
  type SettingsRow,
  type TableRow,
  type TriggerRow,
  type TypeRow,
} from './schema-sql';

const ACTIONS: Readonly<Record<ActionCode, ReferentialAction>> = {
  a: 'NO ACTION',
  r: 'RESTRICT',
  c: 'CASCADE',
  n: 'SET NULL',
  d: 'SET DEFAULT',
};

interface Catalog {
  nameOf(schema: string, name: string): TableName;
  /** Each enum and domain, by its own id and by the id of its array type. */
  readonly types: ReadonlyMap<string, TypeRow>;
  columnsOf(table: string): ColumnRow[];
  constraintsOf(table: string): ConstraintRow[];
  indexesOf(table: string): IndexRow[];
  triggersOf(table: string): TriggerRow[];
}

export async function readSchema(run: RunQuery, choice: SchemaChoice): Promise<DatabaseSchema> {
  // Rows come as JSON text, so that the driver's type parsers play no part.
  const select = async <Row>(sql: string, ...parameters: unknown[]): Promise<Row[]> => {
    const rows = await run<{ json: string }>(
      `SELECT row_to_json(r)::text AS json FROM (${sql}) AS r`,
      parameters,
    );
    return rows.map(({ json }) => JSON.parse(json) as Row);
  };
  const settings = (await select<SettingsRow>(SETTINGS))[0]!;
  const [defaultSchema, ...searchPath] = settings.search_path;
  const schemas = JSON.stringify(schemasOf(choice, settings));
  const byOwner = async <Row extends { owner: string }>(sql: string): Promise<(table: string) => Row[]> =>
    rowsBy(await select<Row>(sql, schemas), ({ owner }) => owner);

  const tables = await select<TableRow>(TABLE_ROWS, schemas);
  const types = await select<TypeRow>(TYPE_ROWS);
  const catalog: Catalog = {
    nameOf: (schema, name) => ({ schema: schema === defaultSchema ? undefined : schema, name }),
    types: new Map(types.flatMap((type) => [type.id, type.array_id].map((id) => [id, type] as const))),
    columnsOf: await byOwner(COLUMN_ROWS),
    constraintsOf: await byOwner(CONSTRAINT_ROWS),
    indexesOf: await byOwner(INDEX_ROWS),
    triggersOf: await byOwner(TRIGGER_ROWS),
  };
  return {
    defaultSchema,
    searchPath,
    ignoresTableCase: false,
    ignoresColumnCase: false,
    tables: sortedTables(tables.map((row) => tableOf(catalog, row))),
  };
}

function schemasOf(choice: SchemaChoice, { search_path: path, own_schemas: own }: SettingsRow): string[] {
  if (choice !== 'whole database') return choice.flatMap((schema) => schema ?? path);
  return path[0] === 'public' ? own : path.slice(0, 1);
}

function tableOf(catalog: Catalog, row: TableRow): DatabaseTable {
  const constraints = sortedByName(catalog.constraintsOf(row.id));
  const ofKind = (kind: ConstraintRow['kind']): ConstraintRow[] =>
    constraints.filter((each) => each.kind === kind);
  const triggers = catalog.triggersOf(row.id);
  const insertCode = triggers.flatMap((trigger) => trigger.insert_code ?? []).join(' ');
  return {
    ...catalog.nameOf(row.schema, row.name),
    kind: row.kind === 'v' || row.kind === 'm' ? 'view' : 'table',
    columns: catalog.columnsOf(row.id).map((column) => columnOf(catalog, column, insertCode)),
    primaryKey: ofKind('p').map(constraintOf)[0],
    uniqueConstraints: ofKind('u').map(constraintOf),
    indexes: sortedByName(catalog.indexesOf(row.id).map(indexOf)),
    foreignKeys: ofKind('f').map((constraint) => foreignKeyOf(catalog, constraint)),
    checks: ofKind('c').map(({ name, expression }) => ({ name, sql: expressionOf(expression)! })),
    triggers: triggers.map(({ name }) => name).sort(),
    comment: row.comment ?? undefined,
    otherFeatures: phrases(
      row.kind === 'p' && 'the partitioning',
      row.kind === 'f' && 'the server of the foreign table',
      row.has_row_security && 'row-level security',
      ...row.parents.map((parent) => `the inheritance from ${parent}`),
      ...row.rules.map((rule) => `the rule ${rule}`),
      ...ofKind('x').map(({ name }) => `the exclusion constraint ${name}`),
    ),
    partitionOf: row.root ? catalog.nameOf(...row.root) : undefined,
    isInternal: row.is_of_extension,
    whyUnreadable: whyUnreadable(row),
  };
}

function whyUnreadable(row: TableRow): string | undefined {
  if (!row.can_select) return 'this user has no SELECT privilege on it';
  return row.is_populated ? undefined : 'it has no data until REFRESH MATERIALIZED VIEW is run';
}

function expressionOf(sql: string | null): string | undefined {
  return sql === null ? undefined : withoutOuterBrackets(sql, LEXICON);
}

function columnOf(catalog: Catalog, row: ColumnRow, insertCode: string): DatabaseColumn {
  const named = resolveType(catalog.types, row.type_id);
  const type = catalog.types.get(row.type_id);
  const expression = expressionOf(row.expression ?? named.defaultSql ?? null);
  const isComputed = row.generated !== '';
  const isInteger = /^(smallint|integer|bigint)$/.test(named.baseType ?? row.type);
  const isRequired = row.is_required || (named.isRequired ?? false);
  // A serial column is an identity in all but name.
  const isSerial = isInteger && isRequired && /^nextval\('([^']|'')*'::regclass\)$/.test(expression ?? '');
  const hasDefault = expression !== undefined && constantOf(expression, LEXICON)?.kind !== 'null';
  return {
    name: row.name,
    storeType: row.type,
    isNullable: !isRequired,
    isIdentity: row.identity !== '' || isSerial,
    defaultSql: hasDefault && !isComputed && !isSerial ? expression : undefined,
    computedSql: isComputed ? expression : undefined,
    baseType: named.baseType,
    enumType: type?.is_enum ? { ...catalog.nameOf(type.schema, type.name), values: type.labels } : undefined,
    enumValues: named.enumValues,
    isNestedArray: row.dimensions > 1,
    collation: row.collation ?? undefined,
    collationSql: row.collation_sql === null ? undefined : `COLLATE ${row.collation_sql}`,
    isVirtual: row.generated === 'v',
    isAlwaysIdentity: row.identity === 'a',
    isSetByTrigger: hasWord(insertCode, row.name),
    comment: row.comment ?? undefined,
  };
}

interface ResolvedType extends Pick<DatabaseColumn, 'baseType' | 'enumValues'> {
  readonly isRequired?: boolean;
  readonly defaultSql?: string;
}

/** Follows a domain, which may be built on another domain or on an enum, down to a type of PostgreSQL's own. */
function resolveType(types: Catalog['types'], id: string): ResolvedType {
  const type = types.get(id);
  if (!type) return {};
  if (id === type.array_id) {
    const { baseType, enumValues } = resolveType(types, type.id);
    return { baseType: `${baseType}[]`, enumValues };
  }
  if (type.is_enum) return { baseType: 'text', enumValues: type.labels };
  const base = resolveType(types, type.base_id);
  return {
    baseType: base.baseType ?? type.base_type,
    enumValues: base.enumValues,
    isRequired: type.is_required || base.isRequired,
    defaultSql: type.default_sql ?? base.defaultSql,
  };
}

function constraintOf({ name, columns }: ConstraintRow): Constraint {
  return { name, columns };
}

function foreignKeyOf(catalog: Catalog, row: ConstraintRow): DatabaseForeignKey {
  return {
    ...constraintOf(row),
    principalTable: catalog.nameOf(row.principal_schema, row.principal),
    principalColumns: row.principal_columns,
    onDelete: ACTIONS[row.on_delete],
    onUpdate: ACTIONS[row.on_update],
    nulledColumns: row.nulled_columns.length > 0 ? row.nulled_columns : undefined,
    isDeferrable: row.is_deferrable,
    deferral: row.is_deferrable ? (row.is_deferred ? 'deferred' : 'immediate') : undefined,
  };
}

function indexOf(row: IndexRow): DatabaseIndex {
  return {
    name: row.name,
    columns: row.parts.flatMap(({ name }) => name ?? []),
    parts: row.parts.map(indexPartOf),
    isUnique: row.is_unique,
    filter: expressionOf(row.filter),
    hasExpression: row.parts.some(({ name }) => name === null),
    method: row.method === 'btree' ? undefined : row.method,
    otherFeatures: phrases(
      row.parts.some((part) => part.has_nulls_first !== part.is_descending) && 'NULLS FIRST or NULLS LAST',
      row.has_included_columns && 'INCLUDE columns',
      row.has_equal_nulls && 'NULLS NOT DISTINCT',
      row.has_options && 'a parameter',
    ),
  };
}

function indexPartOf(row: IndexPartRow): DatabaseIndexPart {
  const sql = row.collation === null ? expressionOf(row.sql) : `${row.sql} COLLATE ${row.collation}`;
  return {
    ...(row.name !== null && row.collation === null ? { column: row.name } : { sql }),
    descending: row.is_descending,
    [row.has_usual_class ? 'usualOperatorClass' : 'operatorClass']: row.operator_class,
  };
}
