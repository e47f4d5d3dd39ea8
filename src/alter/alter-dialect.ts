import type { Dialect, Lexicon, MappedColumn, TableName } from '../relational';
import type { Action } from './action';
import type { Conversions } from './conversions';
import type { LiveSchema } from './live/live-schema';
import type { RunDialect } from './run-dialect';
import type { FittedChange, SchemaChange, TableChange, Touch } from './schema-change';
import type { Target } from './target';

/** All that differs between databases in a migration. It is apart from `Dialect`, so that the store does not load it. */
export interface AlterDialect {
  readonly dialect: Dialect;
  readonly lexicon: Lexicon;
  readonly conversions: Conversions;
  /** What to run for a change. */
  actions(change: SchemaChange, target: Target): Action[];
  /**
   * Gives each row a different number, from 1 up. `order` is the quoted primary key, if there is one. `set` writes what
   * follows `SET`, for an expression that gives the number.
   */
  numberRows(
    table: string,
    column: string,
    order: readonly string[],
    set: (number: string) => string,
  ): string;
  /** Whether a new column with this default cannot get its values as it is added. */
  readonly mustUpdateToFill?: (defaultSql: string) => boolean;
  /** Present if an enum's labels are a part of the column's type. Gives the type with further labels. */
  readonly withLabels?: (column: MappedColumn, labels: readonly string[]) => string;
  /** Present if a foreign key must have exactly the type of the column that it refers to. */
  readonly fitForeignKeys?: (change: FittedChange, live: LiveSchema) => void;
  readonly randomUuid: string;
  /** Whether every row is sure to meet the foreign keys that its table has. Elsewhere they are often turned off. */
  readonly alwaysEnforcesForeignKeys?: boolean;
  /** Makes the next generated key higher than every key in the table, and never lower than it was. */
  readonly skipUsedKeys?: (column: MappedColumn) => string;
  /** A subquery that gives the first row's value. `rest` starts with `FROM`. */
  firstValue(value: string, rest: string): string;
  /** Present if a statement cannot read the table that it changes, unless it reads a copy. */
  readonly copyOfTable?: (table: string) => string;
  readonly script: ScriptDialect;
  /** Absent if migrations do not run on this database. */
  readonly runner?: RunDialect;
}

export interface ScriptDialect {
  /** How to run the script so that it stops at the first error. */
  readonly advice: string;
  /** What follows each statement. */
  readonly terminator: string;
  readonly start: readonly string[];
  readonly begin: readonly string[];
  readonly commit: readonly string[];
  readonly end: readonly string[];
  /** Present if a script can keep other connections from writing while it checks and changes these tables. */
  readonly lock?: (tables: ReadonlyMap<TableChange, Touch>) => string[];
  /** Statements that fail, with the message, if the query has a row. */
  refuseRows(query: string, message: string): string[];
  /** Turns `CREATE TABLE` into a statement that does nothing if the table is there. */
  ifMissing(createTable: string, table: TableName): string;
}

/** A temporary table with a check is the plain SQL for "fail if": the error names the check. */
export function refuseRowsWithCheck(
  { quote }: Dialect,
  query: string,
  message: string,
  drop = 'DROP TABLE',
): string[] {
  const name = quote([...message].slice(0, 60).join('').trim());
  return [
    `CREATE TEMPORARY TABLE relata_guard (n integer, CONSTRAINT ${name} CHECK (n = 0))`,
    `INSERT INTO relata_guard SELECT count(*) FROM (${query}) AS found`,
    `${drop} relata_guard`,
  ];
}

export function createIfNotExists(createTable: string): string {
  return createTable.replace('CREATE TABLE', 'CREATE TABLE IF NOT EXISTS');
}
