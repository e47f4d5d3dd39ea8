import type { MappedTable } from '../../../relational';
import {
  catalogOf,
  constant,
  isFlagSet,
  sql,
  tableNode,
  type CatalogReading,
  type CatalogRow,
  type Executor,
} from '../../../sql';

export async function readCatalog(
  executor: Executor,
  tables: readonly MappedTable[],
): Promise<CatalogReading> {
  // The model's own schemas are ignored on SQLite, so all tables are in the same one.
  const schema = tables[0]?.schema;
  const triggers = sql`SELECT lower(tbl_name) FROM ${tableNode({ schema, name: 'sqlite_master' })} WHERE type = 'trigger'`;
  const names = constant(JSON.stringify(tables.map(({ name }) => name)));
  const columnsOfTable = schema === undefined ? sql`w.value` : sql`w.value, ${constant(schema)}`;
  const { rows } = await executor.run({
    kind: 'select',
    columns: [
      sql`w.key AS place, c.name, c.type, c."notnull" AS is_required, c.dflt_value IS NOT NULL AS has_default`,
      sql`c.pk AS is_key, c.hidden > 1 AS is_computed, lower(w.value) IN (${triggers}) AS has_triggers`,
      // A trigger that inserts into its own table takes keys from between those of the statement.
      sql`lower(w.value) IN (${triggers} AND sql LIKE '%INSERT%INTO%' || tbl_name || '%') AS has_key_trigger`,
    ],
    from: sql`json_each(${names}) AS w, pragma_table_xinfo(${columnsOfTable}) AS c`,
  });
  const isRowNumber = ({ is_key, type }: CatalogRow): boolean =>
    isFlagSet(is_key) && /^integer$/i.test(type as string);
  return { catalog: catalogOf(tables, rows, (row) => ({ isRowNumber: isRowNumber(row) })) };
}
