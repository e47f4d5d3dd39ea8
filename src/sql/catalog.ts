// A table that relata did not create may have other column types than the model would give it. The store reads the
// few facts that it needs from the database's catalog, once.
import type { DatabaseColumn, DatabaseTable, MappedTable } from '../relational';
import { groupBy } from '../util/collections';

/** The part of a table's description that one quick query can read. A domain's column has the base type. */
export interface TableOutline extends Pick<DatabaseTable, 'columns' | 'primaryKey' | 'lacksRollback'> {
  /** Whether a trigger may change a row that is written. */
  readonly hasTriggers: boolean;
  /** Whether a trigger may choose a new row's key, so that the keys of one statement cannot be worked out. */
  readonly hasKeyTrigger: boolean;
}

/** A mapped table that the database does not have is left out. */
export type Catalog = ReadonlyMap<MappedTable, TableOutline>;

/** One column, as a catalog query gives it. Flags are 0 or 1. Each row repeats the facts of its table. */
export type CatalogRow = Readonly<Record<string, unknown>>;

export function outlineOf(
  rows: readonly CatalogRow[],
  columnIn: (row: CatalogRow) => DatabaseColumn,
): TableOutline {
  const key = rows.filter((row) => isFlagSet(row.is_key)).map((row) => row.name as string);
  return {
    columns: rows.map(columnIn),
    primaryKey: key.length > 0 ? { name: '', columns: key } : undefined,
    hasTriggers: isFlagSet(rows[0]!.has_triggers),
    hasKeyTrigger: isFlagSet(rows[0]!.has_key_trigger),
    lacksRollback: isFlagSet(rows[0]!.lacks_rollback),
  };
}

/** For a query that gives each table's position in `tables` as `place`. */
export function catalogOf(
  tables: readonly MappedTable[],
  rows: readonly CatalogRow[],
  detailsOf: (row: CatalogRow) => Partial<DatabaseColumn>,
): Catalog {
  const columnIn = (row: CatalogRow): DatabaseColumn => ({
    name: row.name as string,
    storeType: row.type as string,
    isNullable: !isFlagSet(row.is_required),
    isIdentity: false,
    // The store needs to know only whether there is an expression.
    defaultSql: isFlagSet(row.has_default) ? '' : undefined,
    computedSql: isFlagSet(row.is_computed) ? '' : undefined,
    ...detailsOf(row),
  });
  const byTable = groupBy(rows, ({ place }) => tables[Number(place)]!);
  return new Map([...byTable].map(([table, own]) => [table, outlineOf(own, columnIn)]));
}

export function isFlagSet(flag: unknown): boolean {
  return Number(flag) > 0;
}
