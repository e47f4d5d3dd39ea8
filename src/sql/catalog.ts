import type { ColumnMapping, TableMapping } from '../relational/schema/mappings';

// A table that relata did not create may have other column types than the model would give it. The store reads the
// few facts that it needs from the database's catalog, once.

export interface LiveTable {
  readonly columns: ReadonlyMap<string, LiveColumn>;
  /** Whether a trigger may change a row that is written. */
  readonly hasTriggers: boolean;
  /** Whether a trigger may choose a new row's key, so that the keys of one statement cannot be worked out. */
  readonly hasKeyTrigger: boolean;
  /** False for a table whose changes a rollback does not undo, such as a MyISAM table. */
  readonly isTransactional: boolean;
}

export interface LiveColumn {
  /** The SQL type, such as `numeric(5,2)`. */
  readonly type: string;
  /** For a type that the user created, such as an enum, whose `type` says only what kind it is: its name in SQL. */
  readonly typeName?: string;
  readonly isNullable: boolean;
  readonly isInPrimaryKey: boolean;
  readonly isComputed: boolean;
  /** Whether the database gives it a new value on each update, as MySQL's `ON UPDATE` does. */
  readonly isSetOnUpdate: boolean;
  /** The collation, where the dialect needs to know it. */
  readonly collation: string | undefined;
  /** The default, where the dialect needs to know it. */
  readonly defaultSql?: string;
}

/** A mapped table that the database does not have is left out. */
export type Catalog = ReadonlyMap<TableMapping, LiveTable>;

/** One row of a catalog query. Flags are 0 or 1. Each row repeats the facts of its table. */
export type CatalogRow = Readonly<Record<string, unknown>>;

export function catalogOf(
  rows: readonly CatalogRow[],
  tableOf: (row: CatalogRow) => TableMapping | undefined,
): Catalog {
  const catalog = new Map<TableMapping, LiveTable & { columns: Map<string, LiveColumn> }>();
  for (const row of rows) {
    const table = tableOf(row);
    if (!table) continue;
    const live = catalog.get(table) ?? {
      columns: new Map<string, LiveColumn>(),
      hasTriggers: isSet(row.has_triggers),
      hasKeyTrigger: isSet(row.has_key_trigger),
      isTransactional: !isSet(row.lacks_rollback),
    };
    catalog.set(table, live);
    live.columns.set(row.column_name as string, {
      type: row.column_type as string,
      typeName: row.type_name as string | undefined,
      isNullable: !isSet(row.is_required),
      isInPrimaryKey: isSet(row.is_key),
      isComputed: isSet(row.is_computed),
      isSetOnUpdate: isSet(row.is_set_on_update),
      collation: (row.collation_name ?? undefined) as string | undefined,
      defaultSql: row.default_sql as string | undefined,
    });
  }
  return catalog;
}

function isSet(flag: unknown): boolean {
  return Number(flag) > 0;
}

/** SQLite and MySQL ignore case in the names of columns. */
export function findLiveColumn(table: LiveTable | undefined, name: string): LiveColumn | undefined {
  if (!table) return undefined;
  const lowerName = name.toLowerCase();
  return (
    table.columns.get(name) ?? [...table.columns].find(([other]) => other.toLowerCase() === lowerName)?.[1]
  );
}

/** What is assumed of a column that the catalog does not have: that it is as relata would create it. */
export function columnAsDeclared({ column, property }: ColumnMapping): LiveColumn {
  return {
    type: column.storeType,
    isNullable: column.isNullable,
    isInPrimaryKey: property.isKey,
    isComputed: column.computedSql !== undefined,
    isSetOnUpdate: false,
    collation: undefined,
    defaultSql: column.defaultSql,
  };
}

/** The numbers in a type's brackets: `[5, 2]` for `numeric(5,2)`. */
export function typeArgumentsOf(type: string): number[] {
  return /\((\d+(?:, ?-?\d+)?)\)/.exec(type)?.[1]!.split(',').map(Number) ?? [];
}
