import type { TableName } from '../relational';

// A statement is a tree of plain data. It holds no values, only their positions among the statement's arguments,
// so it can be compiled once and run many times.

export type Statement = SelectNode | InsertNode | UpdateNode | DeleteNode | CommandNode;

export type Expression =
  | ColumnNode
  | TableNode
  | TableNameTextNode
  | ParameterNode
  | FragmentNode
  | UserTextNode
  | ListNode
  | RowsNode
  | SelectNode;

export interface ColumnNode {
  readonly kind: 'column';
  /** The alias of the table, if the column must be qualified. */
  readonly alias: string | undefined;
  readonly name: string;
  /** Whether the statement must run with the time zone set to UTC. */
  readonly needsUtc?: boolean;
}

export interface TableNode {
  readonly kind: 'table';
  readonly table: TableName;
  readonly alias: string | undefined;
}

/** A parameter that holds a table's quoted name, for functions that take one as text. */
export interface TableNameTextNode {
  readonly kind: 'tableNameText';
  readonly table: TableName;
}

export interface ParameterNode {
  readonly kind: 'parameter';
  /** The value's position among the statement's arguments or, inside a `RowsNode`, in the row. */
  readonly position: number;
  /** Turns the value into what the driver is given. */
  readonly encode: (value: never) => unknown;
}

/** SQL text around other expressions. The text is always relata's own, never a user's. */
export interface FragmentNode {
  readonly kind: 'fragment';
  /** One more than there are `parts`. */
  readonly texts: readonly string[];
  readonly parts: readonly Expression[];
}

/** A piece of the SQL that a program wrote in a `sql` template. It starts and ends outside quotes and comments. */
export interface UserTextNode {
  readonly kind: 'userText';
  readonly text: string;
}

export interface ListNode {
  readonly kind: 'list';
  readonly items: readonly Expression[];
  readonly separator: string;
}

/** Repeats one expression for each row of an argument that is an array of rows. */
export interface RowsNode {
  readonly kind: 'rows';
  readonly position: number;
  readonly count: number;
  readonly row: Expression;
  readonly separator: string;
}

interface WithClause {
  /** Statements that are part of this one, under names that are relata's own. */
  readonly with?: readonly { readonly name: string; readonly statement: Statement }[];
}

export interface SelectNode extends WithClause {
  readonly kind: 'select';
  readonly columns: readonly Expression[];
  readonly from?: Expression;
  readonly joins?: readonly Join[];
  /** Conditions that must all hold. */
  readonly where?: readonly Expression[];
  readonly orderBy?: readonly Expression[];
  readonly limit?: Expression;
  readonly offset?: Expression;
  /** Whether other transactions must wait to change the selected rows. */
  readonly locksRows?: boolean;
}

export interface Join {
  readonly source: Expression;
  readonly on: readonly Expression[];
  /** Whether a row with no match is kept, as by `LEFT JOIN`. */
  readonly isOptional?: boolean;
}

export interface InsertNode extends WithClause {
  readonly kind: 'insert';
  readonly table: TableName;
  /** If there are none, one row of defaults is inserted. */
  readonly columns: readonly ColumnNode[];
  readonly values: Expression;
  /** Whether the rows give values to a column that the database would otherwise insist on numbering. */
  readonly overridesIdentity?: boolean;
  readonly returning?: readonly Expression[];
}

export interface UpdateNode extends WithClause {
  readonly kind: 'update';
  readonly table: TableNode;
  /** A list of new values, which `where` joins to the table's rows. */
  readonly source?: Expression;
  readonly set: readonly { readonly column: ColumnNode; readonly value: Expression }[];
  readonly where: readonly Expression[];
}

export interface DeleteNode extends WithClause {
  readonly kind: 'delete';
  readonly table: TableName;
  readonly where: readonly Expression[];
}

/** A statement that reads and writes no rows itself, such as `SAVEPOINT` or `CREATE TABLE`. */
export interface CommandNode {
  readonly kind: 'command';
  readonly text: string;
  /** Whether it gives rows all the same, as a `PRAGMA` may. */
  readonly returnsRows?: boolean;
}
