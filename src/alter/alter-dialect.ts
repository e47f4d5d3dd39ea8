import type { TableFinder } from '../introspection';
import type { DatabaseSchema, Dialect, MappedColumn, TableName } from '../relational';
import type { Conversions } from './conversions';
import type { SchemaChange } from './schema-change';

/** All that differs between databases in a migration. It is apart from `Dialect`, so that the store does not load it. */
export interface AlterDialect {
  readonly dialect: Dialect;
  readonly conversions: Conversions;
  /** What to run for a change. `live` is the database as it is, and is absent for a script. */
  actions(change: SchemaChange, live: TableFinder | undefined): Action[];
  /** Gives each row a different number, from 1 up. `order` is the quoted primary key, if there is one. */
  numberRows(table: string, column: string, order: readonly string[]): string;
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

export type Row = Record<string, unknown>;

/** The one connection of a run. */
export interface Connection {
  query(sql: string): Promise<Row[]>;
  run(sql: string): Promise<void>;
  /** The tables as they are now. */
  readSchema(): Promise<TableFinder>;
}

export type Action = AlterStatement | Procedure;

export interface AlterStatement {
  readonly kind?: 'statement';
  readonly sql: string;
  /** The tables whose definitions it changes. */
  readonly defines?: readonly TableName[];
}

/** Statements that depend on what is in the database. Only a database that can roll back any statement has these. */
export interface Procedure {
  readonly kind: 'procedure';
  run(connection: Connection): Promise<void>;
  /** What a script does in its place. */
  readonly script: readonly string[];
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
  /** Statements that fail, with the message, if the query has a row. */
  refuseRows(query: string, message: string): string[];
  /** Turns `CREATE TABLE` into a statement that does nothing if the table is there. */
  ifMissing(createTable: string, table: TableName): string;
}

export interface RunDialect {
  /** Prepares the connection, and returns a function that puts it back as it was. It may wait for the lock. */
  open(connection: Connection, options: LockOptions): Promise<() => Promise<void>>;
  /** Starts one migration's transaction. When it returns, this connection holds the lock. If it throws, it has begun nothing. */
  begin(connection: Connection, options: LockOptions): Promise<void>;
  hasTable(connection: Connection, table: TableName): Promise<boolean>;
  /**
   * Present if each definition commits by itself. The text changes whenever a definition of those tables does,
   * or with no tables, any definition.
   */
  readonly definitionsOf?: (
    connection: Connection,
    tables: readonly TableName[] | undefined,
  ) => Promise<string>;
  /** Present if foreign keys are not enforced during a migration. Counts the rows that break one, by table. */
  readonly brokenLinks?: (connection: Connection) => Promise<Map<string, number>>;
  /** Statements that keep the user's views and triggers working after a change, if the database does not see to that. */
  readonly repairs?: (
    connection: Connection,
    change: SchemaChange,
    schema: DatabaseSchema,
  ) => Promise<AlterStatement[]>;
}

export interface LockOptions {
  /** The history table. Runs that share it wait for each other. */
  readonly table: TableName;
  /** Called if another run holds the lock. */
  onWait(): void;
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
