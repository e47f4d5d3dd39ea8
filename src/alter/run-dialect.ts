import type { TableFinder } from '../introspection';
import type { DatabaseTable, TableName } from '../relational';
import type { DriverError } from '../sql';
import type { AlterStatement, Connection, TableLock } from './action';
import type { Difference } from './live/compare-catalogs';
import type { CatalogDetails } from './live/live-schema';
import type { SchemaChange } from './schema-change';
import type { Target } from './target';

/** How migrations run on one database. */
export interface RunDialect {
  /** Prepares the connection, and returns a function that puts it back as it was. It may wait for the lock. */
  open(connection: Connection, options: LockOptions): Promise<() => Promise<void>>;
  /** Starts one migration's transaction. When it returns, this connection holds the lock. If it throws, it has begun nothing. */
  begin(connection: Connection, options: LockOptions): Promise<void>;
  /** Commits that transaction, does the work with no limit on waiting for locks, and starts another. */
  outsideTransaction(connection: Connection, options: LockOptions, work: () => Promise<void>): Promise<void>;
  /** Whether a driver's error only says that another connection was in the way, so that a later attempt may succeed. */
  isLockFailure(error: DriverError, connection: Connection): boolean;
  hasTable(connection: Connection, table: TableName): Promise<boolean>;
  /** Waits until no other connection uses the tables that a change touches. A transaction then keeps it so. */
  readonly lockTables?: (
    connection: Connection,
    change: SchemaChange,
    target: Target,
    options: LockOptions,
  ) => Promise<void>;
  /** Reads the details of these tables, and of the objects that depend on them. */
  readCatalog(
    connection: Connection,
    tables: readonly DatabaseTable[],
    all: TableFinder,
  ): Promise<CatalogDetails>;
  /** Statements that give an object a trait back, which it lost when it was made again. */
  readonly restore?: (difference: Difference) => string[];
  /** Present if the database can hide rows. Shows all rows of some tables, and returns a function that ends that. */
  readonly revealRows?: (
    connection: Connection,
    isRead: (table: TableName) => boolean,
    isRequired: boolean,
  ) => Promise<() => Promise<void>>;
  /** Present if constraints may wait for the commit. Checks them at once, and returns a function that ends that. */
  readonly checkAtOnce?: (connection: Connection) => Promise<() => Promise<void>>;
  /** The functions and procedures whose bodies the database keeps as text. */
  readonly readRoutines?: (connection: Connection) => Promise<Routine[]>;
  /** Present if an index can be built outside a transaction, without blocking writes. */
  readonly onlineIndexes?: {
    /** It does nothing if the index is there and is valid. */
    build(connection: Connection, statement: AlterStatement): Promise<void>;
    /** Drops the index if an interruption left it invalid. */
    abandon(connection: Connection, statement: AlterStatement): Promise<void>;
  };
  /** Present if foreign keys are not enforced during a migration. Counts the rows that break one, by table. */
  readonly brokenLinks?: (connection: Connection) => Promise<Map<string, number>>;
  /** Present if each definition commits by itself. */
  readonly stepwise?: StepwiseDialect;
}

export interface StepwiseDialect {
  /** Text that changes whenever a definition of those tables does, or with no tables, any definition. */
  definitionsOf(connection: Connection, tables: readonly TableName[] | undefined): Promise<string>;
  /** Takes these locks in place of the earlier ones. While any are held, statements run in a transaction that `COMMIT` renews. */
  hold(connection: Connection, locks: readonly TableLock[]): Promise<void>;
}

export interface LockOptions {
  /** The history table. Runs in one schema wait for each other. */
  readonly table: TableName;
  /** How many milliseconds to wait for a lock that the application holds. */
  readonly timeout: number;
  /** Whether the user chose the timeout or the number of attempts. */
  readonly isLimitChosen: boolean;
  /** Called if another run holds the lock. */
  onWait(): void;
}

export interface Routine {
  /** Such as `the function set_slug`. */
  readonly title: string;
  readonly body: string;
  /** The tables whose triggers call it. */
  readonly triggeredBy: readonly string[];
}
