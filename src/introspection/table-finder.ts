import {
  findColumn,
  tableId,
  type DatabaseColumn,
  type DatabaseSchema,
  type DatabaseTable,
  type TableName,
} from '../relational';

/** Finds the table or column that a name in a statement would mean, by the database's rules for letter case. */
export class TableFinder {
  readonly #tables: ReadonlyMap<string, DatabaseTable>;

  constructor(readonly schema: DatabaseSchema) {
    this.#tables = new Map(schema.tables.map((table) => [this.idOf(table), table]));
  }

  find({ schema, name }: TableName): DatabaseTable | undefined {
    const schemas = schema === undefined ? [undefined, ...this.schema.searchPath] : [schema];
    return schemas.map((each) => this.#tables.get(this.idOf({ schema: each, name }))).find(Boolean);
  }

  findColumn(table: DatabaseTable, name: string): DatabaseColumn | undefined {
    return findColumn(table, name, this.schema.ignoresColumnCase);
  }

  /** Text that is equal for two names of one table. */
  idOf({ schema = this.schema.defaultSchema, name }: TableName): string {
    const id = tableId({ schema, name });
    return this.schema.ignoresTableCase ? id.toLowerCase() : id;
  }
}
