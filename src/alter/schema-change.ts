import type { Property } from '../model';
import type {
  Check,
  MappedColumn,
  MappedConstraint,
  MappedForeignKey,
  MappedIndex,
  MappedTable,
  TableName,
} from '../relational';
import type { Mutable } from '../util/type-guards';

/**
 * How one relational schema becomes another, and where each new row and value comes from. It is made for one dialect.
 *
 * While it runs, tables and columns have their new names, and those to be dropped are still there. The SQL in an
 * `Assignment` is written for that state. A `RowSql` is written for the old schema, under whatever names it has by then.
 */
export interface SchemaChange {
  /** Every table of either schema, changed or not. New tables come after the tables that they refer to. */
  readonly tables: readonly TableChange[];
  /** Rows that must not exist. The rules of the new schema are checked besides. */
  readonly obstacles: readonly Obstacle[];
  /** Each stored value that stays, in its column or in another. It must come through unchanged. */
  readonly transfers: readonly Transfer[];
  /** Once the change is fitted to a database: the column of each old or new property, as it really is or will be. */
  readonly realColumns?: ReadonlyMap<Property, MappedColumn>;
  /** The statements that insert the new seed rows. */
  readonly seedInserts: readonly string[];
  /** What the model calls a column or a rule, for messages. */
  readonly titles: { ofColumn(column: MappedColumn): string; ofRule(rule: Rule, table: MappedTable): string };
}

/** A key, an index, a foreign key or a check. */
export type Rule =
  | (MappedConstraint & { readonly kind: 'primary key' | 'unique' })
  | (MappedIndex & { readonly kind: 'index' })
  | (MappedForeignKey & { readonly kind: 'foreign key' })
  | (Check & { readonly kind: 'check'; readonly columns: readonly string[] });

export interface TableChange {
  /** `undefined` for a new table. */
  readonly from: MappedTable | undefined;
  /** `undefined` for a table that is dropped. */
  readonly to: MappedTable | undefined;
  /** Its name while the change runs. A dropped table makes way for another that takes its name. */
  readonly name: TableName;
  /** One for each column of `to`. */
  readonly columns: readonly ColumnChange[];
  readonly droppedColumns: readonly DroppedColumn[];
  /** For a new table, the old rows that it gets a row for. */
  readonly source?: { readonly table: MappedTable; readonly where: RowSql | undefined };
  readonly deletedRows?: RowSql;
  /** Foreign keys to set to null, because their principals are deleted. */
  readonly unlinkedRows: readonly { readonly columns: readonly MappedColumn[]; readonly where: RowSql }[];
  /** The SQL literals of each seed row that is inserted. */
  readonly newSeeds: readonly ReadonlyMap<string, string>[];
  /** The SQL literals of each seed row that is among the deleted rows. */
  readonly removedSeeds?: readonly ReadonlyMap<MappedColumn, string>[];
  /** The columns that the database sets in every update, unless the update sets them itself. */
  readonly selfUpdatingColumns?: readonly string[];
}

export interface Transfer {
  /** The old table that has `from`. */
  readonly table: MappedTable;
  readonly from: MappedColumn;
  readonly to: MappedColumn;
  /** The literals of the values that are replaced, and so need not convert. */
  readonly replaced?: readonly string[];
}

export interface DroppedColumn {
  readonly field: MappedColumn;
  /** Its name until it is dropped. It makes way for another column that takes its name. */
  readonly name: string;
}

/** A column gets its values in the order of these members. */
export interface ColumnChange {
  /** The old column that it is. Its values are converted if its type changes. */
  readonly from: MappedColumn | undefined;
  readonly to: MappedColumn;
  /** For a computed column that is dropped and added again, the old column. */
  readonly replaces?: MappedColumn;
  /** The labels that its enum type lacks, if the model does not declare that type. */
  readonly newLabels?: readonly string[];
  /** Where its values come from, if they are in another column. */
  readonly copy?: Copy;
  /** Whether the existing rows are numbered in it. */
  readonly isNumbered?: boolean;
  /** Replaces old discriminator values, or values that are no longer allowed. */
  readonly remap?: Assignment;
  readonly fill?: Fill;
  readonly seeds: readonly Assignment[];
  /** If the column allows null but some rows must now have a value, the condition that those rows meet. */
  readonly requiredWhen?: string;
  /** If its values must now be among some, and no constraint says so, their literals. */
  readonly allowed?: readonly string[];
}

export interface Copy {
  readonly value: RowSql;
  /** The new column whose values it takes, if it does. That column must get its own first. */
  readonly reads?: ColumnChange;
}

export interface Assignment {
  readonly when: string;
  readonly value: string;
  /** What gives the rows their old values again, if anything can. */
  readonly undo?: Assignment;
}

export interface Fill extends Assignment {
  /** A `constant` or a `default` goes to every row that has no value, and reads no column. */
  readonly kind: 'constant' | 'default' | 'expression';
  /** Whether it is the user's SQL for a column of exact numbers. A database would round its result with no error. */
  readonly mayBeRounded?: boolean;
}

export type ObstacleReason =
  'null' | 'duplicate' | 'orphan' | 'conversion' | 'too-long' | 'check' | 'removed-class';

export interface Obstacle {
  readonly table: MappedTable;
  readonly where: RowSql;
  readonly about: string;
  readonly reason: ObstacleReason;
}

/** Writes an SQL expression about one row of an old table. */
export type RowSql = (row: OldRow) => string;

/** Pairs of columns that are equal in related rows. */
export type JoinColumns = readonly (readonly [theirs: MappedColumn, ours: MappedColumn])[];

export interface OldRow {
  column(field: MappedColumn): string;
  /** An old column's value, as a value of a new column. */
  converted(from: MappedColumn, to: MappedColumn): string;
  /** The value that this row gets in a column of its new table. */
  newValue(column: ColumnChange): string;
  /** A value of the one related row in another old table. */
  lookUp(table: MappedTable, on: JoinColumns, value: RowSql): string;
  count(table: MappedTable, on: JoinColumns): string;
  /** Whether the related row meets a condition. */
  refersTo(table: MappedTable, on: JoinColumns, where: RowSql): string;
}

/** The steps that give a column values after it has been converted or copied. */
export function assignmentsOf({ remap, fill, seeds }: ColumnChange): Assignment[] {
  return [...(remap ? [remap] : []), ...(fill ? [fill] : []), ...seeds];
}

export function isKept(table: TableChange): table is KeptTable {
  return table.from !== undefined && table.to !== undefined;
}

export interface KeptTable extends TableChange {
  readonly from: MappedTable;
  readonly to: MappedTable;
}

/** The old column that a column is, or takes the place of. */
export function oldColumnOf({ from, replaces }: ColumnChange): MappedColumn | undefined {
  return from ?? replaces;
}

/** The name of an old column once the columns have been renamed. */
export function renamedColumn({ columns, droppedColumns }: TableChange, oldName: string): string {
  const isNamed = (column: MappedColumn | undefined): boolean =>
    column?.name.toLowerCase() === oldName.toLowerCase();
  const kept = columns.find((column) => isNamed(oldColumnOf(column)));
  if (kept) return oldColumnOf(kept)!.name === kept.to.name ? oldName : kept.to.name;
  return droppedColumns.find(({ field }) => isNamed(field))?.name ?? oldName;
}

/** A column of the model as it really is, or will be, in the database. */
export function realColumn({ realColumns }: SchemaChange, column: MappedColumn): MappedColumn {
  return realColumns?.get(column.property) ?? column;
}

export function hasOtherStoreType(from: MappedColumn, to: MappedColumn): boolean {
  return from.storeType !== to.storeType || from.type !== to.type || from.isArray !== to.isArray;
}

/**
 * How much of an old table a change needs to itself. With `rows`, nobody else may write to it. With `definition`,
 * nobody may read it either.
 */
export type Touch = 'new indexes' | 'rows' | 'definition';

export interface FittedColumn extends Mutable<ColumnChange> {
  to: Mutable<MappedColumn>;
}

/** A change whose columns a dialect may still adjust. */
export interface FittedChange extends SchemaChange {
  readonly tables: readonly (Omit<TableChange, 'columns'> & { readonly columns: readonly FittedColumn[] })[];
}
