import type { MappedTable } from '../../../relational';
import {
  constant,
  list,
  outlineOf,
  raw,
  sql,
  type Catalog,
  type Executor,
  type Expression,
  type SelectNode,
  type TableOutline,
} from '../../../sql';
import { groupBy } from '../../../util/collections';
import { COLUMN_FIELDS, columnInCatalog, WITHOUT_ROLLBACK, type ColumnRow } from '../schema/catalog-columns';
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
  tables: readonly MappedTable[],
): Promise<{ catalog: Catalog; settings: ServerSettings | undefined }> {
  const catalog = new Map<MappedTable, TableOutline>();
  let settings: ServerSettings | undefined;
  for (const [schema, inSchema] of groupBy(tables, (table) => table.schema)) {
    const { rows } = await executor.run(columnsQuery(schema, inSchema));
    if (!rows[0]) continue;
    const { version, misreads_escapes, ignores_case } = rows[0];
    const server = serverOf(version as string);
    settings = { server, misreadsEscapes: Number(misreads_escapes) > 0 };
    const idOf = (name: string): string => (Number(ignores_case) > 0 ? name.toLowerCase() : name);
    const byTable = groupBy(rows, ({ owner }) => idOf(owner as string));
    for (const table of inSchema) {
      const own = byTable.get(idOf(table.name));
      if (own) {
        catalog.set(
          table,
          outlineOf(own, (row) => columnInCatalog(server, row as unknown as ColumnRow)),
        );
      }
    }
  }
  return { catalog, settings };
}

function schemaOf(schema: string | undefined): Expression {
  return schema === undefined ? sql`DATABASE()` : constant(schema);
}

function columnsQuery(schemaName: string | undefined, tables: readonly MappedTable[]): SelectNode {
  const schema = schemaOf(schemaName);
  const names = list(tables.map(({ name }) => constant(name)));
  const triggers = sql`SELECT event_object_table FROM information_schema.triggers WHERE event_object_schema = ${schema}`;
  const withoutRollback = sql`SELECT table_name FROM information_schema.tables WHERE table_schema = ${schema} AND engine IN (${list(WITHOUT_ROLLBACK.map(constant))})`;
  return {
    kind: 'select',
    columns: [
      sql`${raw(COLUMN_FIELDS)}, column_key = 'PRI' AS is_key, VERSION() AS version`,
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
  table: MappedTable,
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
