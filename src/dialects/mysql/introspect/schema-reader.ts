import type { RunQuery } from '../../../connection';
import { phrases, sortedByName, sortedTables, type SchemaChoice } from '../../../introspection';
import {
  is,
  tokenize,
  type Check,
  type Constraint,
  type DatabaseCheck,
  type DatabaseColumn,
  type DatabaseForeignKey,
  type DatabaseIndex,
  type DatabaseSchema,
  type DatabaseTable,
  type TableName,
} from '../../../relational';
import { groupBy, sameItems } from '../../../util/collections';
import { hasWord } from '../../../util/text';
import { columnInCatalog, expressionOf, WITHOUT_ROLLBACK, type ColumnRow } from '../schema/catalog-columns';
import { LEXICON } from '../schema/types';
import {
  readCatalog,
  SETTINGS,
  type Catalog,
  type CheckRow,
  type IndexPartRow,
  type Settings,
  type TableRow,
} from './schema-sql';

const PRIMARY = 'PRIMARY';

/** With `sql_generate_invisible_primary_key`, MySQL adds this column to a table that is created with no key. */
export const GENERATED_KEY: DatabaseColumn = {
  name: 'my_row_id',
  storeType: 'bigint unsigned',
  isNullable: false,
  isIdentity: true,
  defaultSql: undefined,
  computedSql: undefined,
};

type NameOf = (schema: string, name: string) => TableName;

export async function readSchema(run: RunQuery, choice: SchemaChoice): Promise<DatabaseSchema> {
  const settings = (await run<Settings>(SETTINGS))[0]!;
  const defaultSchema = settings.name ?? undefined;
  const nameOf: NameOf = (schema, name) => ({ schema: schema === defaultSchema ? undefined : schema, name });
  const chosen = choice === 'whole database' ? [undefined] : choice;
  const tables: DatabaseTable[] = [];
  for (const schema of new Set(chosen.flatMap((name) => name ?? defaultSchema ?? []))) {
    const catalog = await readCatalog(run, schema, settings);
    for (const row of catalog.tables) tables.push(tableOf(catalog, row, nameOf(schema, row.name), nameOf));
  }
  return {
    defaultSchema,
    searchPath: [],
    ignoresTableCase: Number(settings.ignores_case) > 0,
    ignoresColumnCase: true,
    tables: sortedTables(tables),
  };
}

function tableOf(catalog: Catalog, row: TableRow, name: TableName, nameOf: NameOf): DatabaseTable {
  const isView = row.type.endsWith('VIEW');
  const indexes = [...groupBy(catalog.indexPartsOf(row.name), (part) => part.index_name).values()].map(
    (parts) => indexOf(catalog, parts),
  );
  const primaryKey = indexes.find((index) => index.name === PRIMARY);
  const checks = catalog.checksOf(row.name).map((check) => checkOf(catalog, check));
  const triggers = catalog.triggersOf(row.name);
  const insertCode = triggers.flatMap((trigger) => trigger.insert_code ?? []).join(' ');
  const generatedKey = catalog.columnsOf(row.name).find((column) => isGeneratedKey(column, primaryKey));
  const columnRows = catalog.columnsOf(row.name).filter((column) => column !== generatedKey);
  const columns = columnRows.map((column) => ({
    ...columnInCatalog(catalog.server, column),
    ...(column.type === 'longtext' && checks.some((check) => jsonColumnOf(check) === column.name)
      ? { storeType: 'json' }
      : collationOf(catalog, column, row)),
    isSetByTrigger: hasWord(insertCode, column.name),
  }));
  const isOfJsonType = (check: Check): boolean =>
    columns.some(({ name, storeType }) => storeType === 'json' && name === jsonColumnOf(check));
  return {
    ...name,
    kind: isView ? 'view' : 'table',
    columns,
    primaryKey: primaryKey && !generatedKey ? { name: PRIMARY, columns: primaryKey.columns } : undefined,
    hasGeneratedKey: generatedKey !== undefined,
    uniqueConstraints: [],
    indexes: sortedByName(indexes.filter((index) => index !== primaryKey)),
    foreignKeys: sortedByName(foreignKeysOf(catalog, row.name, nameOf)),
    checks: sortedByName(checks.filter((check) => !isOfJsonType(check))),
    triggers: triggers.map((trigger) => trigger.name).sort(),
    comment: (!isView && row.comment) || undefined,
    otherFeatures: phrases(
      row.engine !== null && row.engine !== 'InnoDB' && `the engine ${row.engine}`,
      row.options?.includes('partitioned') && 'the partitioning',
      row.type === 'SYSTEM VERSIONED' && 'system versioning',
    ),
    lacksRollback: WITHOUT_ROLLBACK.includes(row.engine ?? ''),
    whyUnreadable:
      columns.length > 0 ? undefined : 'it uses a table or a column that is missing or forbidden',
  };
}

/** MySQL itself knows such a key only by these marks. */
function isGeneratedKey({ name, type, extra }: ColumnRow, primaryKey: Constraint | undefined): boolean {
  return (
    name === GENERATED_KEY.name &&
    type === GENERATED_KEY.storeType &&
    extra === 'auto_increment INVISIBLE' &&
    sameItems(primaryKey?.columns ?? [], [name])
  );
}

function checkOf(catalog: Catalog, { owner, name, expression, LEVEL }: CheckRow): DatabaseCheck {
  const sql = expressionOf(catalog.server, expression);
  if (LEVEL !== 'Column') return { name, sql };
  // The check is named after its column, but keeps that name if the column is renamed.
  const used = catalog.columnsOf(owner).filter((column) => hasWord(sql, column.name));
  return { name, sql, partOfColumn: (used.find((column) => column.name === name) ?? used[0])?.name };
}

/** On MariaDB, `json` is short for `longtext` with the check `json_valid(column)`. */
function jsonColumnOf({ sql }: Check): string | undefined {
  if (!sql.startsWith('json_valid')) return undefined;
  const [, open, column, close, rest] = tokenize(sql, LEXICON);
  return is(open, '(') && is(close, ')') && !rest ? column!.value : undefined;
}

function collationOf(
  { collations }: Catalog,
  { charset, collation }: ColumnRow,
  table: TableRow,
): Pick<DatabaseColumn, 'collationSql'> {
  if (charset === null || collation === null || collation === (table.collation ?? collation)) return {};
  const clause = collations.get(charset) === collation ? '' : ` COLLATE ${collation}`;
  return { collationSql: `CHARACTER SET ${charset}${clause}` };
}

function indexOf({ server }: Catalog, parts: readonly IndexPartRow[]): DatabaseIndex {
  const { index_name: name, non_unique: isNotUnique, method } = parts[0]!;
  // The catalog gives a spatial index a prefix that it does not have.
  const hasPrefix = method !== 'SPATIAL' && parts.some((part) => part.prefix !== null);
  return {
    name,
    columns: parts.flatMap((part) => part.name ?? []),
    parts: parts.map((part) => ({
      ...(part.name === null ? { sql: expressionOf(server, part.expression!) } : { column: part.name }),
      descending: part.direction === 'D',
    })),
    isUnique: Number(isNotUnique) === 0,
    filter: undefined,
    hasExpression: parts.some((part) => part.name === null),
    hasPrefix,
    method: method === 'BTREE' || method === 'HASH' ? undefined : method.toLowerCase(),
    otherFeatures: phrases(hasPrefix && 'a prefix length'),
  };
}

function foreignKeysOf(catalog: Catalog, table: string, nameOf: NameOf): DatabaseForeignKey[] {
  return [...groupBy(catalog.foreignKeyPartsOf(table), (part) => part.constraint_name)].map(
    ([name, parts]) => {
      const rules = catalog.rulesOf(table).find((rule) => rule.name === name);
      return {
        name,
        columns: parts.map((part) => part.name),
        principalTable: nameOf(parts[0]!.principal_schema, parts[0]!.principal),
        principalColumns: parts.map((part) => part.target),
        onDelete: rules?.on_delete ?? 'NO ACTION',
        onUpdate: rules?.on_update ?? 'NO ACTION',
        nulledColumns: undefined,
        isDeferrable: false,
      };
    },
  );
}
