import type { TableFinder } from '../introspection';
import type { TableName } from '../relational';
import type { ObstacleReason } from './schema-change';

export type Action = AlterStatement | Procedure;

/** An unfinished migration keeps its statements in the history table, so this is a stored format. */
export interface AlterStatement {
  readonly kind?: 'statement';
  readonly sql: string;
  /** Present if it builds this index, and should do so after the migration's transaction. */
  readonly onlineIndex?: TableName | undefined;

  // The other members are for a database that commits each definition by itself.

  /** The tables whose definitions it changes. */
  readonly defines?: readonly TableName[];
  /** The statements that undo it. Absent if it cannot be undone. If there are several, they can safely run twice. */
  readonly undo?: readonly AlterStatement[] | undefined;
  /** Whether some rows keep new values after it has been undone. */
  readonly leavesTraces?: boolean;
  /** The locks to hold from this statement on, until one that has `endsLocks` has run. */
  readonly locks?: readonly TableLock[];
  readonly endsLocks?: boolean;
  /** What the rows must pass, under those locks, before it runs. */
  readonly checks?: readonly RowCheck[];
  /** Whether it and the statements after it rely on rows that must not have changed since. */
  readonly startsRowWork?: boolean;
  /** Statements that run just before it and just after it, and that change nothing in the database. */
  readonly before?: string;
  readonly after?: string;
}

export interface TableLock extends TableName {
  /** Present for a table that is only read, under this name. */
  readonly alias?: string;
}

/** Statements that depend on what is in the database. Only a database that can roll back any statement has these. */
export interface Procedure {
  readonly kind: 'procedure';
  run(connection: Connection): Promise<void>;
  /** What a script does in its place. */
  readonly script: readonly string[];
}

/** A query, on the old schema, for the rows that would fail a change. */
export interface RowCheck {
  readonly about: string;
  readonly reason: ObstacleReason;
  /** Selects the rows. */
  readonly rows: string;
  /** A cheaper query that has a row if `rows` does. */
  readonly probe?: string;
  /** The columns of `rows` that hold a row's old primary key. */
  readonly keys: readonly string[];
  /** Whether it is about a constraint, so that the database would refuse such a row by itself. */
  readonly isEnforced?: boolean;
}

export type Row = Record<string, unknown>;

/** The one connection of a run. */
export interface Connection {
  query(sql: string): Promise<Row[]>;
  run(sql: string): Promise<void>;
  /** The tables as they are now. */
  readSchema(): Promise<TableFinder>;
}
