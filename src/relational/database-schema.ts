import type { Dialect } from './dialect';
import type { SqlType } from './sql-type';
import type {
  Check,
  Column,
  EnumType,
  ForeignKey,
  Index,
  ReferentialAction,
  Table,
  TableIndexPart,
  TableName,
} from './table';

/**
 * The relational schema of a live database. It has what a model's schema has, and also what a model cannot say.
 * Types and expressions are in the database's own spelling. Every list is sorted by name, except the columns.
 */
export interface DatabaseSchema {
  /** The connection's schema. A table in it has no `schema` of its own. */
  readonly defaultSchema: string | undefined;
  /** The other schemas in which the database looks for a table that is named with no schema. */
  readonly searchPath: readonly string[];
  readonly ignoresTableCase: boolean;
  readonly ignoresColumnCase: boolean;
  readonly tables: readonly DatabaseTable[];
}

/** In its constraints, the name is empty if the database has none. */
export interface DatabaseTable extends Table {
  readonly kind: 'table' | 'view';
  readonly columns: readonly DatabaseColumn[];
  readonly indexes: readonly DatabaseIndex[];
  readonly foreignKeys: readonly DatabaseForeignKey[];
  readonly checks: readonly DatabaseCheck[];
  /** The names of its triggers. */
  readonly triggers: readonly string[];
  readonly comment: string | undefined;
  /** Anything else in its definition, each as a phrase such as `the exclusion constraint no_overlap`. */
  readonly otherFeatures: readonly string[];
  /** For a partition, the topmost partitioned table. */
  readonly partitionOf?: TableName;
  /** Whether an extension or a virtual table keeps its own data in it. */
  readonly isInternal?: boolean;
  /** Whether a rollback leaves its changes in place, as with a MyISAM table. */
  readonly lacksRollback?: boolean;
  /**
   * Whether MySQL gave it the invisible primary key `my_row_id`, because it was created with none. That key and its
   * column are left out of this description.
   */
  readonly hasGeneratedKey?: boolean;
  /** If its rows cannot be read, a clause that says why. */
  readonly whyUnreadable?: string;
}

export interface DatabaseColumn extends Column {
  /** For a domain or a named enum, the type of its values. */
  readonly baseType?: string;
  /** Set if its type, or that of its items, is an enum. Its `schema` is `undefined` for the default one. */
  readonly enumType?: EnumType;
  /** The labels of a named enum, or of a domain over one. */
  readonly enumValues?: readonly string[];
  readonly isComposite?: boolean;
  /** Whether it is declared as an array of arrays. */
  readonly isNestedArray?: boolean;
  /** Whether its collation takes different strings to be equal, where that is not the usual. */
  readonly hasLooseCollation?: boolean;
  /** If its collation is not the default, the SQL that follows the type to give it that collation. */
  readonly collationSql?: string;
  /** The value that each update gives it. */
  readonly onUpdateSql?: string;
  /** Whether it is an identity column that refuses a value from the application. */
  readonly isAlwaysIdentity?: boolean;
  /** Whether it is the row's own number, which a new row gets even if the column is no identity. */
  readonly isRowNumber?: boolean;
  /** Whether a trigger that runs before each insert names it, and so may give it a value. */
  readonly isSetByTrigger?: boolean;
}

export interface DatabaseCheck extends Check {
  /** Set if the check is a part of this column's definition, and so is lost when the column is defined again. */
  readonly partOfColumn?: string;
}

export interface DatabaseIndex extends Index {
  /** Whether it has an expression among its parts. `columns` then has only the other parts. */
  readonly hasExpression: boolean;
  /** Whether it has only the first characters of a column. */
  readonly hasPrefix?: boolean;
  /** A column that has a collation of its own in the index is an expression here, but is among `columns`. */
  readonly parts?: readonly DatabaseIndexPart[];
  /** Anything else in its definition, each as a phrase such as `INCLUDE columns`. */
  readonly otherFeatures: readonly string[];
}

export interface DatabaseIndexPart extends TableIndexPart {
  /** Its operator class, if that is the usual one. `operatorClass` is then left out. */
  readonly usualOperatorClass?: string;
}

export interface DatabaseForeignKey extends ForeignKey {
  readonly onUpdate: ReferentialAction;
  readonly isDeferrable: boolean;
}

/** A live column's type. A domain is described by its base type, and keeps its own name. */
export function sqlTypeOf(column: DatabaseColumn, dialect: Dialect): SqlType {
  const { storeType, baseType, enumValues } = column;
  const declared = dialect.parseType(storeType);
  if (column.isNestedArray) return { canonical: declared.canonical, kind: 'other' };
  if (baseType === undefined) return declared;
  return { ...dialect.parseType(baseType), canonical: declared.canonical, values: enumValues };
}

export function findColumn(
  table: Pick<DatabaseTable, 'columns'>,
  name: string,
  ignoresCase: boolean,
): DatabaseColumn | undefined {
  const exact = table.columns.find((column) => column.name === name);
  if (exact || !ignoresCase) return exact;
  return table.columns.find((column) => column.name.toLowerCase() === name.toLowerCase());
}
