import type { ScalarType } from '../../common/scalar-type';
import type { DbValue } from '../../model/db-value';
import type { Column, Table } from '../schema/relational-schema';

export interface QueryResult {
  readonly rows: readonly Record<string, unknown>[];
  readonly numAffectedRows?: bigint;
  readonly insertId?: bigint;
}

export type Query = (sql: string, parameters?: readonly unknown[]) => Promise<QueryResult>;

/** How the store reads and writes one database. */
export interface QueryDialect {
  readonly maxParameters: number;
  /** Adds a value to a statement's parameters, and returns the SQL that stands for it. */
  bind(parameters: unknown[], type: ScalarType, cell: DbValue): string;
  /** An expression that reads a column exactly, whatever the driver's settings and the time zone. */
  select(type: ScalarType, column: string): string;
  /** Reads what `select` or the driver gave, where that is peculiar to the database. */
  read(column: Column, value: unknown): unknown;
  /** Present where a stored value may be spelt in several ways, so that comparing it takes more than `=`. */
  readonly comparison?: (type: ScalarType, purpose: ComparisonPurpose) => Comparison | undefined;
  /** Whether the database may take two different strings for one key. */
  readonly comparesTextLoosely: boolean;

  /** Tests an expression against any number of values. */
  isAnyOf(parameters: unknown[], expression: string, type: ScalarType, cells: readonly DbValue[]): string;
  /** Tests several expressions against rows of bound values. */
  isAnyRowOf(operands: readonly Operand[], rows: readonly string[]): string;
  /** Updates many rows of the table, which it calls `t`, each to its own values. */
  updateMany(update: ManyUpdate): string;
  /** Inserts rows whose key the database numbers, and returns each row's key. */
  insertAndNumber<Row>(insert: NumberedInsert<Row>): Promise<unknown[]>;
  /** Present where keys that the user gave do not move the database's counter. */
  readonly advanceCounter?: (query: Query, column: Column, highestKey: bigint) => Promise<void>;

  /** Comes before `VALUES` where a numbered column is given its values. */
  readonly overrideNumbering: string;
  /** Follows the table in an `INSERT` that names no column. */
  readonly defaultRow: string;
  /** The `LIMIT` that an `OFFSET` needs when there is none. */
  readonly noLimit: string;
  /** Follows a `SELECT` whose rows must stay as they are until the transaction ends. */
  readonly lockRows: string;
}

export type ComparisonPurpose = 'equality' | 'order' | 'concurrency';

export interface Comparison {
  /** The type that values are bound as. */
  readonly type: ScalarType;
  expression(column: string): string;
  value(cell: NonNullable<DbValue>): DbValue;
}

export interface ManyUpdate {
  readonly table: Table;
  readonly where: readonly Operand[];
  /** Further conditions, the same for every row. */
  readonly conditions: readonly string[];
  readonly set: readonly Column[];
  /** Each holds the bound `where` values, then the `set` ones. */
  readonly rows: readonly string[];
}

/** A column, or an expression made of it. */
export interface Operand {
  readonly column: Column;
  readonly sql: string;
}

export interface NumberedInsert<Row> {
  readonly column: Column;
  readonly rows: readonly Row[];
  readonly query: Query;
  /** Inserts rows in one statement. `keys` is the SQL that asks for a number, or else each row's key. */
  readonly insert: (
    rows: readonly Row[],
    keys: string | readonly bigint[],
    suffix?: string,
  ) => Promise<QueryResult>;
}
