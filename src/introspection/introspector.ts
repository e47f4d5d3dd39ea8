import type { RunQuery } from '../connection';
import type { DatabaseColumn, DatabaseSchema, Dialect, Lexicon, SqlType } from '../relational';
import type { WantedType } from './type-fit';

/**
 * The schemas to read, in which `undefined` is the connection's default. `whole database` is every schema of the
 * application's own, unless the connection has chosen one.
 */
export type SchemaChoice = readonly (string | undefined)[] | 'whole database';

/** How one database's schema is read and understood. It is apart from `Dialect`, so that the store does not load it. */
export interface Introspector {
  readonly dialect: Dialect;
  /** The number of queries does not depend on the number of tables. */
  readSchema(run: RunQuery, schemas: SchemaChoice): Promise<DatabaseSchema>;
  readonly lexicon: Lexicon;
  /** Whether a column of another type than relata would choose still keeps every value as it is. */
  fits(wanted: WantedType, column: SqlType): boolean;
  /** The canonical names of other types than relata's own that hold any value of their kind and size, unchanged. */
  readonly roomyTypes: RegExp;
  /** The name of the collation of a column for which the catalog gives none. */
  readonly defaultCollation?: string;
  /** Present if the catalog may spell a collation in another way than it was declared, besides its letter case. */
  readonly isOtherSpelling?: (declared: string, inCatalog: string) => boolean;
  /** Present if a column may hold values that its type does not suggest. */
  readonly sampling?: Sampling;
  /** Whether the catalog gives an expression as it was written. Other databases print it anew. */
  readonly keepsExpressionText?: boolean;
  /** False if every primary key has the same name, whatever it was given. */
  readonly namesPrimaryKeys?: boolean;
  /** Whether `RESTRICT` and `NO ACTION` are two names for one rule. */
  readonly restrictIsNoAction?: boolean;
  /** The column that is left out of a table with `hasGeneratedKey`. */
  readonly generatedKey?: DatabaseColumn;
}

/** How to look at some rows of many tables in one query. */
export interface Sampling {
  readonly includesViews: boolean;
  /** The ways in which the values of a quoted column may differ from its type. The first that is found counts. */
  surprisesOf(column: string, type: SqlType): Surprise[];
  /** Joins the digits of several expressions into one text. */
  concat(digits: readonly string[]): string;
  /** A query that has one row for each expression, with its value in a column called `found`. */
  rowsOf(expressions: readonly string[]): string;
}

export interface Surprise {
  /** An SQL condition on one row. */
  readonly condition: string;
  /** What the column really holds, if some row meets the condition. */
  readonly holds: Omit<SqlType, 'canonical'>;
}
