import type { DatabaseColumn, DatabaseSchema } from './database-schema';
import type { SqlType, WantedType } from './sql-type';
import type { Lexicon } from './tokens';

/** Runs a statement that only reads, and gives its rows. */
export type RunQuery = <Row>(sql: string, parameters?: readonly unknown[]) => Promise<Row[]>;

/**
 * The schemas to read, in which `undefined` is the connection's default. `whole database` is every schema of the
 * application's own, unless the connection has chosen one.
 */
export type SchemaChoice = readonly (string | undefined)[] | 'whole database';

/** How one database's schema is read and understood. It is apart from `Dialect`, so that the store does not load it. */
export interface Introspector {
  /** The number of queries does not depend on the number of tables. */
  readSchema(run: RunQuery, schemas: SchemaChoice): Promise<DatabaseSchema>;
  readonly lexicon: Lexicon;
  /** Describes a type as a model or the catalog spells it. A collation after it is ignored. */
  parseType(storeType: string): SqlType;
  /** Whether a column of another type than relata would choose still keeps every value as it is. */
  fits(wanted: WantedType, column: SqlType): boolean;
  /** Whether the catalog gives an expression as it was written. Other databases print it anew. */
  readonly keepsExpressionText?: boolean;
  /** Whether `RESTRICT` and `NO ACTION` are two names for one rule. */
  readonly restrictIsNoAction?: boolean;
}

/** A live column's type. A domain is described by its base type, and keeps its own name. */
export function sqlTypeOf(column: DatabaseColumn, introspector: Introspector): SqlType {
  const { storeType, baseType, enumValues } = column;
  const declared = introspector.parseType(storeType);
  if (baseType === undefined) return declared;
  return { ...introspector.parseType(baseType), canonical: declared.canonical, values: enumValues };
}
