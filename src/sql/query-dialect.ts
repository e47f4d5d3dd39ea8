import type { DatabaseColumn, Lexicon, MappedColumn, MappedTable } from '../relational';
import type { DbValue, ValueType } from '../values/db-value';
import type { Catalog } from './catalog';
import type { Binding, ColumnCodec, ValueCodec, ValueMapping } from './column-codec';
import type { Compiler } from './compiler';
import type { RowsArgument } from './expressions';
import type { DriverError, Failure } from './failure';
import type { Expression, Statement } from './nodes';
import type { Operand } from './operand';

export interface QueryResult {
  readonly rows: readonly Record<string, unknown>[];
  readonly numAffectedRows?: bigint;
  readonly insertId?: bigint;
}

/** Runs statements on one database or transaction. */
export interface Executor {
  /** Compiles a statement and runs it. */
  run(statement: Statement, args?: readonly unknown[]): Promise<QueryResult>;
  /**
   * The same, but the statement is built and compiled only the first time for each plan. `build` must be declared at the
   * top of its file, so that it can use nothing but the plan.
   */
  runCached<Plan>(
    build: (plan: Plan) => Statement,
    plan: Plan,
    args: readonly unknown[],
  ): Promise<QueryResult>;
}

export interface CatalogReading {
  readonly catalog: Catalog;
  /** Present if servers of one dialect differ: the dialect for the server that answered. */
  readonly dialect?: QueryDialect;
}

/** How the store reads and writes one database. */
export interface QueryDialect {
  newCompiler(): Compiler;
  readonly maxParameters: number;
  /** Reads the types and triggers of those tables, in one query for each schema. */
  readCatalog(executor: Executor, tables: readonly MappedTable[]): Promise<CatalogReading>;
  /** `live` is `undefined` if the catalog has not been read, or does not have the column. */
  codecOf<Mapping extends ValueMapping>(
    mapping: Mapping,
    live: DatabaseColumn | undefined,
  ): ValueCodec<Mapping>;
  readonly userSql: UserSqlRules;

  /** Whether `isInList` sends a whole list in a parameter. The count then affects its SQL only through `isLongList`. */
  readonly sendsListsWhole: boolean;
  /** A condition that holds where one column equals one of the values. Each row of `values` has one value. */
  isInList(operand: Operand, values: RowsArgument): Expression;
  /** A condition that holds where several columns equal one of the rows. */
  isInRows(operands: readonly Operand[], rows: RowsArgument): Expression;
  /** Tests a string column by its characters, whatever its collation is. */
  testText(codec: ValueCodec, column: Expression, test: TextTest): Expression;
  /**
   * Present if some columns are compared in a form that their indexes do not hold. For such a column it gives a
   * condition that an index can serve, and that holds at least for the rows within the given bounds of the values.
   */
  readonly narrowByIndex?: (
    codec: ColumnCodec,
    column: Expression,
    values: ValuesArgument,
    bounds: 'lower' | 'upper' | 'both',
  ) => Expression | undefined;
  /** The same for an order by such a column: a condition that holds at least for the rows up to the end of a page. */
  readonly narrowPageByIndex?: (page: OrderedPage) => Expression | undefined;

  /** Whether null comes first in an ascending order that does not say where it goes. */
  readonly sortsNullsFirst: boolean;
  orderWithNulls(value: Expression, direction: Expression, nulls: NullsPlace): Expression;
  /** Present if the database may sort a value otherwise than it compares it. For such a value it says why. */
  readonly whySortIsInexact?: (codec: ValueCodec, value: NonNullable<DbValue>) => string | undefined;

  /** A table called `v` that has the given rows, in columns called `column1`, `column2` and so on. */
  valuesTable(values: ValuesTable): Expression;

  /** What an `INSERT` gives an identity column, to have the database number the row. */
  readonly nextIdentity: Expression;
  /** Inserts rows whose key the database numbers, and returns each row's key in the order of the rows. */
  insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<readonly unknown[]>;
  /** Present if an `INSERT` cannot return values. It gives a key's default for each of that many rows, before the insert. */
  readonly computeDefaults?: (executor: Executor, key: ColumnCodec, count: number) => Promise<unknown[]>;
  /** Present if the database has a safe way to insert rows that require each other. */
  readonly insertCycle?: (insert: CycleInsert) => Promise<void>;
  /** Present if inserting a row with a key of its own does not move the database's counter past that key. */
  readonly advanceCounter?: (executor: Executor, column: MappedColumn, highestKey: bigint) => Promise<void>;
  /** Present if some drivers drop the rows of `RETURNING`. A condition that finds the rows of the last insert. */
  readonly wasJustInserted?: (count: number) => Expression;

  /** Present if a connection can have its foreign keys turned off. */
  readonly foreignKeySwitch?: { readonly isOn: Expression; readonly turnOn: string };
  /** Present if only one connection can write at a time. It waits for that right. Call it before a transaction's first read. */
  readonly takeWriteLock?: TakeWriteLock;
  /** Whether a driver may give up on a `ROLLBACK` without sending it, as pg does after its `query_timeout`. */
  readonly mayDropRollback?: boolean;
  /** Whether `SAVEPOINT` succeeds, and does nothing, after the server has ended the transaction. */
  readonly ignoresSavepointOutsideTransaction?: boolean;
  /** Present if a failed `SELECT` may succeed with other settings. For such a failure it gives the SQL to try next. */
  readonly retryQuery?: (failed: FailedQuery) => string | undefined;

  describeFailure(error: DriverError): Failure;
  /** Looks up a constraint that an error names, and that the model does not have. */
  readonly columnsOfConstraint?: (executor: Executor, table: MappedTable, name: string) => Promise<string[]>;
}

/** What the store must know of a database to put a user's SQL into a statement. */
export interface UserSqlRules {
  readonly lexicon: Lexicon;
  /** Matches a token that the database would take for a placeholder. */
  readonly placeholder: RegExp;
  /** Sends a parameter so that it acts as a literal would. `write` is how a column of that type is written. */
  bindingOf(type: ValueType, write: Binding): Binding;
}

export type TakeWriteLock = (request: WriteLockRequest) => Promise<void>;

export interface WriteLockRequest {
  readonly executor: Executor;
  readonly schema: string | undefined;
  /** Resolves when the transaction has ended. `undefined` for the caller's transaction, whose end relata cannot see. */
  readonly ended: Promise<void> | undefined;
}

export interface FailedQuery {
  /** The SQL of the first attempt. */
  readonly sql: string;
  /** The error of the latest attempt. */
  readonly error: DriverError;
  readonly attempts: number;
}

export type NullsPlace = 'first' | 'last';

export interface TextTest {
  readonly test: 'eq' | 'contains' | 'startsWith' | 'endsWith';
  readonly ignoresCase: boolean;
  /** The position of the text among the arguments. Only for `eq` can the text be empty. */
  readonly position: number;
}

/** One or more values that are not null, somewhere in the argument at that position. */
export interface ValuesArgument {
  readonly position: number;
  readonly valuesIn: (argument: never) => readonly DbValue[];
}

/** A query with a limit, whose order starts with the first column of an index. */
export interface OrderedPage {
  readonly codec: ColumnCodec;
  readonly column: Expression;
  readonly isDescending: boolean;
  /** Present if the page starts after a row: that row's value. */
  readonly after: ValuesArgument | undefined;
  /** Selects the stored value at the page's last place, among the matching rows that meet `condition`, in the index's order. */
  lastValue(condition: Expression): Expression;
  /** Whether any row of the table meets `condition`. */
  hasRow(condition: Expression): Expression;
}

/** The rows of an update that gives each row its own values. Each has the values to match, then those to set. */
export interface ValuesTable {
  readonly table: MappedTable;
  readonly matched: readonly Operand[];
  readonly assigned: readonly ColumnCodec[];
  readonly rows: RowsArgument;
  /** The bound values of one row, with commas between them. */
  readonly row: Expression;
}

export interface NumberedInsert<Row> {
  readonly key: ColumnCodec;
  readonly rows: readonly Row[];
  /** Whether a trigger may choose the keys. */
  readonly hasKeyTrigger: boolean;
  readonly executor: Executor;
  /** Inserts rows in one statement, and has the database number them. */
  insert(rows: readonly Row[]): Promise<QueryResult>;
  /** The same, with a `RETURNING` clause. It gives the new keys, in no particular order. */
  insertReturningKeys(rows: readonly Row[]): Promise<unknown[]>;
  /** Inserts rows in one statement, with keys that were drawn from the database beforehand. */
  insertWithKeys(rows: readonly Row[], keys: readonly bigint[]): Promise<unknown>;
}

/** New rows that require each other, and the two ways in which a dialect can have them inserted. */
export interface CycleInsert {
  readonly executor: Executor;
  readonly tables: readonly MappedTable[];
  /** For a database that checks foreign keys at the end of each statement. */
  insertInOneStatement(): Promise<void>;
  /** For a database whose checks can be put off until later. */
  insertTableByTable(): Promise<void>;
  /** The error to throw if a row of that table is left with no principal. */
  missingPrincipal(table: string): Error;
}
