import type { Diagnostic } from '../common/diagnostic';
import type { ScalarType } from '../common/scalar-type';
import type { DbValue } from '../model/db-value';
import type { QueryDialect } from './statements/query-dialect';
import type { Column, ColumnShape, Table } from './schema/relational-schema';

/** The databases that relata writes schemas for. `mysql` is MariaDB too. */
export type DialectName = 'sqlite' | 'postgres' | 'mysql' | 'sqlserver';

/** All that differs between databases. No other code asks which database it is. */
export interface Dialect {
  /** The database's name, for messages. */
  readonly title: string;
  quote(name: string): string;
  /** Absent where a name may be of any length. */
  readonly nameLimit?: { readonly size: number; readonly unit: string; measure(name: string): number };
  /** Absent where the database has no schemas, which are then ignored. */
  readonly createSchema?: (schema: string) => string;

  columnType(shape: ColumnShape): string;
  /** Present where a string or binary needs a length to be in a key or an index. */
  readonly keyLength?: {
    readonly preferred: number;
    /** How many characters one index has room for, where that is a hard limit. */
    readonly perIndex?: number;
  };
  /** Follows the definition of a column that the database numbers. */
  readonly identity: string;
  /** Whether `identity` makes the column the primary key, in place of a constraint. */
  readonly identityIsPrimaryKey?: boolean;
  /** Whether the database can number that column. */
  canNumber(column: Column): boolean;
  literal(type: ScalarType, cell: NonNullable<DbValue>): string;
  readonly tableOptions?: string;

  /** Whether a foreign key may name a table that is created later. */
  readonly allowsForwardReferences?: boolean;
  /** What `Restrict` is called. */
  readonly restrict: 'RESTRICT' | 'NO ACTION';
  readonly canNullChosenColumns?: boolean;
  /** Whether a unique index takes two nulls for equal. */
  readonly nullsCollide?: boolean;

  /** Wraps an `INSERT` that gives the values of a numbered column. */
  readonly insertWithKeys?: (insert: string, table: Table) => string;
  /** Makes the next generated key higher than any in the table. */
  readonly skipUsedKeys?: (column: Column) => string;
  /** Says why the database cannot store a value that is of the right type, if it cannot. */
  readonly refuseValue?: (column: Column, cell: NonNullable<DbValue>) => string | undefined;
  /** Whatever else the database cannot do. */
  readonly check?: (tables: readonly Table[], shapeOf: (column: Column) => ColumnShape) => Diagnostic[];

  /** Absent where the store does not run. */
  readonly queries?: QueryDialect;
}
