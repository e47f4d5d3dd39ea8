// How a table is described. `MappedTable` adds what the model says of one, and `DatabaseTable` what a database says.
import type { Deferral } from '../model';

export interface TableName {
  /** `undefined` for the connection's default schema. */
  readonly schema: string | undefined;
  readonly name: string;
}

export interface Table extends TableName {
  readonly columns: readonly Column[];
  /** `undefined` for a table with no key. */
  readonly primaryKey: Constraint | undefined;
  readonly uniqueConstraints: readonly Constraint[];
  readonly indexes: readonly Index[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly checks: readonly Check[];
  readonly comment?: string;
}

export interface Column {
  readonly name: string;
  /** The SQL type, such as `varchar(80)`. */
  readonly storeType: string;
  readonly isNullable: boolean;
  /** Whether the database numbers new rows in this column. */
  readonly isIdentity: boolean;
  /** The default, as an SQL expression. */
  readonly defaultSql: string | undefined;
  /** For a column that the database computes and stores, the SQL expression. */
  readonly computedSql: string | undefined;
  /** Whether it is computed on each read, and not stored. */
  readonly isVirtual?: boolean;
  readonly collation?: string;
  readonly comment?: string;
}

/** A named list of labels, which columns can have as their type. */
export interface EnumType extends TableName {
  readonly values: readonly string[];
}

export interface Check {
  readonly name: string;
  /** The SQL condition that every row must meet. */
  readonly sql: string;
}

export interface Constraint {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface Index extends Constraint {
  readonly isUnique: boolean;
  /** An SQL condition, if the index covers only some rows. */
  readonly filter: string | undefined;
  /** If it is left out, the parts are the columns, in ascending order. */
  readonly parts?: readonly TableIndexPart[];
  /** Present if it is not a B-tree. It is in lower case: `gin`, `fulltext`. */
  readonly method?: string;
}

/** It has either a column or an SQL expression. */
export interface TableIndexPart {
  readonly column?: string;
  readonly sql?: string;
  readonly descending?: boolean;
  readonly operatorClass?: string;
}

export function partsOfIndex({
  parts,
  columns,
}: Pick<Index, 'parts' | 'columns'>): readonly TableIndexPart[] {
  return parts ?? columns.map((column) => ({ column }));
}

export type ReferentialAction = 'CASCADE' | 'RESTRICT' | 'SET NULL' | 'NO ACTION' | 'SET DEFAULT';

export interface ForeignKey extends Constraint {
  readonly principalTable: TableName;
  readonly principalColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  /** The columns that `SET NULL` clears, if it does not clear them all. */
  readonly nulledColumns: readonly string[] | undefined;
  readonly onUpdate?: ReferentialAction;
  /** Present if it is deferrable. */
  readonly deferral?: Deferral;
}

export const NO_CONSTRAINTS = {
  primaryKey: undefined,
  uniqueConstraints: [],
  indexes: [],
  foreignKeys: [],
  checks: [],
} as const;
