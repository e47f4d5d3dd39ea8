import type { TableMapping } from '../../../relational/schema/mappings';
import { catalogOf, type Catalog } from '../../../sql/catalog';
import { constant, list, sql } from '../../../sql/expressions';
import type { Expression, SelectNode } from '../../../sql/nodes';
import type { Executor } from '../../../sql/query-dialect';
import { groupBy } from '../../../util/collections';
import { defaultOf } from '../introspect/expressions';
import type { ColumnRow } from '../introspect/schema-sql';
import { serverOf, type MysqlServer } from '../schema/server';

/** What a connection's server is, and how it is set up. */
export interface ServerSettings {
  readonly server: MysqlServer;
  /** Whether the connection is in a mode in which the driver's way of escaping text does not work. */
  readonly misreadsEscapes: boolean;
}

/** `settings` is `undefined` if the database has none of the tables. */
export async function readCatalog(
  executor: Executor,
  tables: readonly TableMapping[],
): Promise<{ catalog: Catalog; settings: ServerSettings | undefined }> {
  const catalogs: Catalog[] = [];
  let settings: ServerSettings | undefined;
  for (const [schema, inSchema] of groupBy(tables, (table) => table.schema)) {
    const { rows } = await executor.run(columnsQuery(schema, inSchema));
    if (!rows[0]) continue;
    const { version, misreads_escapes, ignores_case } = rows[0];
    const server = serverOf(version as string);
    settings = { server, misreadsEscapes: Number(misreads_escapes) > 0 };
    const idOf = (name: string): string => (Number(ignores_case) > 0 ? name.toLowerCase() : name);
    const byName = new Map(inSchema.map((table) => [idOf(table.name), table]));
    const withDefaults = rows.map((row) => ({
      ...row,
      default_sql: defaultOf(server, { ...row, type: row.column_type } as ColumnRow),
    }));
    catalogs.push(catalogOf(withDefaults, (row) => byName.get(idOf(row.table_name as string))));
  }
  return { catalog: new Map(catalogs.flatMap((catalog) => [...catalog])), settings };
}

function schemaOf(schema: string | undefined): Expression {
  return schema === undefined ? sql`DATABASE()` : constant(schema);
}

function columnsQuery(schemaName: string | undefined, tables: readonly TableMapping[]): SelectNode {
  const schema = schemaOf(schemaName);
  const names = list(tables.map(({ name }) => constant(name)));
  const triggers = sql`SELECT event_object_table FROM information_schema.triggers WHERE event_object_schema = ${schema}`;
  const withoutRollback = sql`SELECT table_name FROM information_schema.tables WHERE table_schema = ${schema} AND engine IN ('MyISAM', 'Aria', 'MEMORY', 'CSV', 'ARCHIVE', 'MRG_MyISAM')`;
  return {
    kind: 'select',
    columns: [
      sql`table_name AS table_name, column_name AS column_name, CAST(column_type AS CHAR) AS column_type`,
      sql`collation_name AS collation_name, is_nullable = 'NO' AS is_required, column_key = 'PRI' AS is_key`,
      sql`extra REGEXP '(VIRTUAL|STORED|PERSISTENT) GENERATED' AS is_computed, extra LIKE '%on update%' AS is_set_on_update`,
      sql`CAST(column_default AS CHAR) AS default_sql, extra AS extra, VERSION() AS version`,
      sql`table_name IN (${triggers}) AS has_triggers`,
      sql`table_name IN (${triggers} AND action_timing = 'BEFORE' AND event_manipulation = 'INSERT') AS has_key_trigger`,
      sql`table_name IN (${withoutRollback}) AS lacks_rollback`,
      sql`@@sql_mode LIKE '%NO_BACKSLASH_ESCAPES%' AS misreads_escapes, @@lower_case_table_names AS ignores_case`,
    ],
    from: sql`information_schema.columns`,
    where: [sql`table_schema = ${schema}`, sql`table_name IN (${names})`],
  };
}

export async function columnsOfConstraint(
  executor: Executor,
  table: TableMapping,
  name: string,
): Promise<string[]> {
  const { rows } = await executor.run({
    kind: 'select',
    columns: [sql`column_name AS name`],
    from: sql`information_schema.key_column_usage`,
    where: [
      sql`table_schema = ${schemaOf(table.schema)}`,
      sql`table_name = ${constant(table.name)}`,
      sql`constraint_name = ${constant(name)}`,
    ],
    orderBy: [sql`ordinal_position`],
  });
  // A unique key and a foreign key may have the same name and columns.
  return [...new Set(rows.map((row) => row.name as string))];
}
