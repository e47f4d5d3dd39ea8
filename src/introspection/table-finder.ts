import type { DatabaseColumn, DatabaseSchema, DatabaseTable } from '../relational/database-schema';
import type { TableName } from '../relational/schema/relational-schema';
import { tableId } from '../relational/text/quoting';

/** Finds the table or column that a name in a statement would mean, by the database's rules for letter case. */
export class TableFinder {
  readonly #tables: ReadonlyMap<string, DatabaseTable>;

  constructor(private readonly schema: DatabaseSchema) {
    this.#tables = new Map(schema.tables.map((table) => [this.#idOf(table), table]));
  }

  find({ schema, name }: TableName): DatabaseTable | undefined {
    const schemas = schema === undefined ? [undefined, ...this.schema.searchPath] : [schema];
    return schemas.map((each) => this.#tables.get(this.#idOf({ schema: each, name }))).find(Boolean);
  }

  findColumn({ columns }: DatabaseTable, name: string): DatabaseColumn | undefined {
    const exact = columns.find((column) => column.name === name);
    if (exact || !this.schema.ignoresColumnCase) return exact;
    return columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
  }

  #idOf({ schema = this.schema.defaultSchema, name }: TableName): string {
    const id = tableId({ schema, name });
    return this.schema.ignoresTableCase ? id.toLowerCase() : id;
  }
}
