import type { Diagnostic } from '../model';
import { storedTypeOf, type PlainValue, type ValueType } from '../values/db-value';
import type { ScalarType } from '../values/scalar-type';
import type { ColumnSize, MappedColumn, MappedForeignKey, MappedTable } from './schema/mapped-table';
import type { SqlType } from './sql-type';
import type { Column, EnumType, ReferentialAction, TableName } from './table';

/** The databases that relata writes schemas for. Use `mysql` for MariaDB too. */
export type DialectName = 'sqlite' | 'postgres' | 'mysql' | 'sqlserver';

/** The databases that relata connects to. */
export type StoreDialectName = Exclude<DialectName, 'sqlserver'>;

/** How one database defines tables. No code outside `dialects` asks which database it is working with. */
export interface Dialect {
  /** The database's name, for messages. */
  readonly title: string;
  readonly quote: (name: string) => string;
  /** The longest name that the database accepts. Absent if names may have any length. */
  readonly nameLimit?: { readonly size: number; readonly unit: string; measure(name: string): number };
  /** Absent if the database has no schemas. The model's schema names are then ignored. */
  readonly createSchema?: (schema: string) => string;

  storeType(type: ScalarType, size: ColumnSize): string;
  /** Describes a type as a model or the catalog spells it. A collation after it is ignored. */
  parseType(storeType: string): SqlType;
  /** Present if the database has array columns. Otherwise an array is stored as JSON. */
  readonly arrays?: NativeArrays;
  /** Whether a column may be declared with no type. */
  readonly allowsUntypedColumns?: boolean;
  /** Present if a string or a binary value needs a length before it can be in a key or an index. */
  readonly keyLength?: KeyLengthRule;
  /** The SQL that follows the type of a column that the database numbers. */
  readonly identity: string;
  /** Whether `identity` also makes the column the primary key, so that no constraint must be written. */
  readonly identityIsPrimaryKey?: boolean;
  canBeIdentity(column: MappedColumn): boolean;
  literal(type: ScalarType, value: NonNullable<PlainValue>): string;
  /** What follows the name of a column that the database computes and stores. */
  computedColumn(column: Column): string;
  /** Present if comparing text ignores case by default. It wraps a quoted column so that only equal text matches. */
  readonly exactText?: (column: string) => string;
  /** Present if the database has enum types. Otherwise a check holds the values. */
  readonly createEnumType?: (type: EnumType) => string;
  /** The SQL that follows a column's type to give it a collation. */
  collate(collation: string): string;
  /** Absent if the database has no comments. They are then left out. */
  readonly comments?: Comments;
  readonly indexFeatures: IndexFeatures;
  /** The SQL that ends each `CREATE TABLE`. */
  readonly tableOptions?: string;

  /** Whether a foreign key may name a table that is created later. */
  readonly allowsForwardReferences?: boolean;
  /** Whether an index's name carries the schema, and the table that an index or a foreign key names cannot. */
  readonly qualifiesIndexNames?: boolean;
  /** The delete rule that stands for `DeleteBehavior.Restrict`. */
  readonly restrictRule: ReferentialAction;
  /** Whether `ON DELETE SET NULL` can clear only some of a foreign key's columns. */
  readonly canNullSomeColumns?: boolean;
  /** Present if a foreign key's rule can keep a column from having a check. Only relata then checks its allowed values. */
  readonly refusesCheckOn?: (column: MappedColumn, foreignKeys: readonly MappedForeignKey[]) => boolean;
  readonly hasDeferrableForeignKeys?: boolean;
  /** Whether a unique index refuses a second null. */
  readonly nullsAreDuplicates?: boolean;

  /** Wraps a seed `INSERT` that gives values to an identity column. */
  readonly allowIdentityInsert?: (insert: string, table: TableName) => string;
  /** A statement that makes the next generated key higher than every key in the table. */
  readonly skipUsedKeys?: (column: MappedColumn) => string;
  /** If the database cannot store a value, although it is of the property's type, says why. */
  readonly refuseValue?: (column: MappedColumn, value: NonNullable<PlainValue>) => string | undefined;
  /** Finds anything else in the tables that the database cannot create. */
  readonly checkTables?: (tables: readonly MappedTable[]) => Diagnostic[];
  /** Finds what only some of the dialect's servers cannot create. It asks the server only if that matters. */
  readonly checkServer?: (tables: readonly MappedTable[], select: Select) => Promise<Diagnostic[]>;
}

/** Runs a query, and gives its rows. */
export type Select = <Row>(sql: string) => Promise<Row[]>;

/** A comment is either a clause in the definition of its table or column, or a statement of its own. */
export type Comments =
  | { readonly kind: 'clause'; clause(text: string): string }
  | {
      readonly kind: 'statement';
      statement(table: TableName, column: string | undefined, text: string | undefined): string;
    };

export interface IndexFeatures {
  readonly hasExpressions?: boolean;
  readonly hasOperatorClasses?: boolean;
  /** Whether any method may be named with `USING`. */
  readonly hasAnyMethod?: boolean;
  /** The methods that are a keyword before `INDEX`, as in `CREATE FULLTEXT INDEX`. */
  readonly keywordMethods?: readonly string[];
}

export interface KeyLengthRule {
  /** The length that a column gets if the index has room for it. */
  readonly preferred: number;
  /** How many characters one index has room for, if the database has such a limit. */
  readonly perIndex?: number;
}

export interface NativeArrays {
  storeType(itemType: string): string;
  /** `array` is an array's `PlainValue`. */
  literal(itemType: ScalarType, array: string): string;
  /** A condition that holds if each item of a quoted column is null or is in an array literal. */
  holdsOnly(column: string, allowed: string): string;
}

export function literalOf(property: ValueType, value: PlainValue, dialect: Dialect): string {
  if (value === null) return 'NULL';
  if (property.isArray && dialect.arrays) return dialect.arrays.literal(property.type, value as string);
  return dialect.literal(storedTypeOf(property), value);
}

/** A column's SQL type: the one that the user wrote, or else the usual one. */
export function storeTypeOf(
  { type, isArray, columnType }: ValueType & { readonly columnType?: string | undefined },
  size: ColumnSize,
  dialect: Dialect,
): string {
  if (columnType || (columnType === '' && dialect.allowsUntypedColumns)) return columnType;
  if (!isArray) return dialect.storeType(type, size);
  return dialect.arrays?.storeType(dialect.storeType(type, size)) ?? dialect.storeType('json', size);
}
