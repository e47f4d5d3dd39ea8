import { tableId, type Dialect, type MappedForeignKey } from '../relational';
import type { SchemaChange, TableChange } from './schema-change';

export function schemaCreations({ tables }: SchemaChange, { createSchema }: Dialect): string[] {
  const known = new Set(tables.map(({ from }) => from?.schema));
  const schemas = tables.flatMap(({ to }) =>
    to?.schema === undefined || known.has(to.schema) ? [] : to.schema,
  );
  return [...new Set(schemas)].flatMap((schema) => createSchema?.(schema) ?? []);
}

/**
 * The new tables that start with no rows, each with the foreign keys that `CREATE TABLE` can have. In a cycle, one
 * foreign key refers to a table that is not there yet. That one is added at the end.
 */
export function emptyTablesOf({ tables }: SchemaChange): [TableChange, MappedForeignKey[]][] {
  const empty = tables.filter(({ from, source }) => !from && !source);
  const missing = new Set(empty.map(({ name }) => tableId(name)));
  return empty.map((table) => {
    missing.delete(tableId(table.name));
    return [
      table,
      table.to!.foreignKeys.filter(({ principalTable }) => !missing.has(tableId(principalTable))),
    ];
  });
}
