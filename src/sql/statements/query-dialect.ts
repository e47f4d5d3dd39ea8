import type { ColumnMapping, TableMapping } from '../schema/mappings';
import type { Catalog, LiveColumn } from './catalog';
import type { ColumnCodec } from './column-codec';
import type { Syntax } from './compiler';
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
  /** The same, but `build` is called only if no statement of that shape has been compiled yet. */
  runShape(shape: string, build: () => Statement, args: readonly unknown[]): Promise<QueryResult>;
}

/** How the store reads and writes one database. */
export interface QueryDialect extends Syntax {
  readonly maxParameters: number;
  /** Reads the types and triggers of those tables, in one query for each schema. */
  readCatalog(executor: Executor, tables: readonly TableMapping[]): Promise<Catalog>;
  /** False if a load is right whatever the columns' types are, so that only a save needs the catalog. */
  readonly needsCatalogToLoad: boolean;
  /** `live` is `undefined` if the catalog has not been read, or does not have the column. */
  codecOf(column: ColumnMapping, live: LiveColumn | undefined): ColumnCodec;

  /** Whether `isInList` sends all its values as one parameter, so that its SQL is the same for any number of them. */
  readonly sendsListAsOneParameter: boolean;
  /** A condition that holds where one column equals one of the values. Each row of `values` has one value. */
  isInList(operand: Operand, values: RowsArgument): Expression;
  /** A condition that holds where several columns equal one of the rows. */
  isInRows(operands: readonly Operand[], rows: RowsArgument): Expression;
  /** A table called `v` that has the given rows, in columns called `column1`, `column2` and so on. */
  valuesTable(values: ValuesTable): Expression;

  /** What an `INSERT` gives an identity column, to have the database number the row. */
  readonly nextIdentity: Expression;
  /** Inserts rows whose key the database numbers, and returns each row's key in the order of the rows. */
  insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<unknown[]>;
  /** Present if inserting a row with a key of its own does not move the database's counter past that key. */
  readonly advanceCounter?: (executor: Executor, column: ColumnMapping, highestKey: bigint) => Promise<void>;
  /** Present if some drivers drop the rows of `RETURNING`. A condition that finds the rows of the last insert. */
  readonly wasJustInserted?: (count: number) => Expression;

  /** Present if a connection can have its foreign keys turned off. */
  readonly foreignKeySwitch?: { readonly isOn: Expression; readonly turnOn: string };
  /** Whether `SAVEPOINT` succeeds, and does nothing, after the server has ended the transaction. */
  readonly ignoresSavepointOutsideTransaction?: boolean;
  describeFailure(error: DriverError): Failure;
  /** Looks up a constraint that an error names, and that the model does not have. */
  readonly columnsOfConstraint?: (executor: Executor, table: TableMapping, name: string) => Promise<string[]>;
}

/** The rows of an update that gives each row its own values. Each has the values to match, then those to set. */
export interface ValuesTable {
  readonly table: TableMapping;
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
