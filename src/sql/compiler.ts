import type { TableName } from '../relational/table';
import { quoteTable, type Quote } from '../relational/text/quoting';
import { newList } from '../util/collections';
import { constant } from './expressions';
import type {
  DeleteNode,
  Expression,
  InsertNode,
  ParameterNode,
  RowsNode,
  SelectNode,
  Statement,
  UpdateNode,
} from './nodes';

/** The words in which databases differ, for the statements that the compiler prints. */
export interface Syntax {
  readonly quote: Quote;
  /** The placeholder of a statement's first, second, … parameter. */
  placeholder(number: number): string;
  /** What follows the table in an `INSERT` that names no column. */
  readonly defaultRow: string;
  /** What comes before `VALUES` when an identity column is given its values. */
  readonly overrideIdentity: string;
  /** The `LIMIT` to write when a query has only an `OFFSET`. */
  readonly noLimit: string;
  /** What ends a `SELECT` that locks its rows. */
  readonly lockRows: string;
  /** Present if an `UPDATE` has no `FROM`, and joins its source to the table with this keyword. */
  readonly updateJoin?: string;
  /** Makes one statement run with the time zone set to UTC. */
  readonly inUtc?: (statement: string) => string;
}

/** A statement as text, ready to be run with any arguments. */
export interface CompiledStatement {
  readonly kind: Statement['kind'];
  readonly returnsRows: boolean;
  readonly sql: string;
  /** The driver's parameters for one run. */
  bind(args: readonly unknown[]): unknown[];
}

/** Where some of a statement's parameters come from: one argument, or an argument that is a list of rows. */
type Binder =
  ParameterNode | { readonly kind: 'rows'; readonly position: number; readonly row: readonly Binder[] };

/** Stands for a placeholder in the text of a row that will be repeated. No database allows this character in SQL. */
const PLACEHOLDER_MARK = '\0';

export function compile(statement: Statement, syntax: Syntax): CompiledStatement {
  const compiler = new Compiler(syntax);
  const text = compiler.statement(statement);
  const { binders } = compiler;
  return {
    kind: statement.kind,
    returnsRows:
      statement.kind === 'select' || (statement.kind === 'insert' && statement.returning !== undefined),
    sql: compiler.needsUtc && syntax.inUtc ? syntax.inUtc(text) : text,
    bind(args) {
      const parameters = newList<unknown>();
      addParameters(binders, args, parameters);
      return parameters;
    },
  };
}

function addParameters(binders: readonly Binder[], args: readonly unknown[], parameters: unknown[]): void {
  for (let at = 0; at < binders.length; at++) {
    const binder = binders[at]!;
    const argument = args[binder.position];
    if (binder.kind === 'parameter') parameters.push(binder.encode(argument as never));
    else addRows(binder.row, argument as readonly (readonly unknown[])[], parameters);
  }
}

function addRows(
  binders: readonly Binder[],
  rows: readonly (readonly unknown[])[],
  parameters: unknown[],
): void {
  for (let at = 0; at < rows.length; at++) addParameters(binders, rows[at]!, parameters);
}

/** Prints an expression that has no parameters. */
export function printExpression(expression: Expression, syntax: Syntax): string {
  return new Compiler(syntax).expression(expression);
}

/** Each method must print its parts in the order in which they stand in the SQL, which is the parameters' order. */
class Compiler {
  readonly binders: Binder[] = [];
  needsUtc = false;
  #parameterCount = 0;

  constructor(
    private readonly syntax: Syntax,
    private readonly marksPlaceholders = false,
  ) {}

  statement(node: Statement): string {
    switch (node.kind) {
      case 'select':
        return this.#select(node);
      case 'insert':
        return this.#insert(node);
      case 'update':
        return this.#update(node);
      case 'delete':
        return this.#delete(node);
      case 'command':
        return node.text;
    }
  }

  expression(node: Expression): string {
    switch (node.kind) {
      case 'column':
        this.needsUtc ||= node.needsUtc === true;
        return (node.alias === undefined ? '' : `${node.alias}.`) + this.syntax.quote(node.name);
      case 'table':
        return this.#table(node.table) + (node.alias === undefined ? '' : ` AS ${node.alias}`);
      case 'tableNameText':
        return this.#parameter(constant(this.#table(node.table)));
      case 'parameter':
        return this.#parameter(node);
      case 'fragment':
        return node.parts.reduce(
          (text, part, position) => text + this.expression(part) + node.texts[position + 1]!,
          node.texts[0]!,
        );
      case 'list':
        return this.#list(node.items, node.separator);
      case 'rows':
        return this.#rows(node);
      case 'select':
        return `(${this.#select(node)})`;
    }
  }

  #select({ columns, from, joins = [], where, orderBy, limit, offset, locksRows }: SelectNode): string {
    let text = `SELECT ${this.#list(columns)}`;
    if (from) text += ` FROM ${this.expression(from)}`;
    for (const { source, on, isOptional } of joins) {
      text += `${isOptional ? ' LEFT' : ''} JOIN ${this.expression(source)} ON ${this.#list(on, ' AND ')}`;
    }
    text += this.#clause(' WHERE ', where, ' AND ') + this.#clause(' ORDER BY ', orderBy);
    if (limit ?? offset) text += ` LIMIT ${limit ? this.expression(limit) : this.syntax.noLimit}`;
    if (offset) text += ` OFFSET ${this.expression(offset)}`;
    return locksRows ? text + this.syntax.lockRows : text;
  }

  #insert({ table, columns, values, overridesIdentity, returning, alongWith = [] }: InsertNode): string {
    const others = alongWith.map((other, position) => `i${position} AS (${this.#insert(other)})`);
    const start = others.length > 0 ? `WITH ${others.join(', ')} ` : '';
    const override = overridesIdentity ? this.syntax.overrideIdentity : '';
    const rows =
      columns.length === 0
        ? this.syntax.defaultRow
        : `(${this.#list(columns)}) ${override}VALUES ${this.expression(values)}`;
    return `${start}INSERT INTO ${this.#table(table)} ${rows}${this.#clause(' RETURNING ', returning)}`;
  }

  #update({ table, source, set, where }: UpdateNode): string {
    const { updateJoin } = this.syntax;
    const assignments = (alias?: string): string =>
      set
        .map(({ column, value }) => `${this.expression({ ...column, alias })} = ${this.expression(value)}`)
        .join(', ');
    if (source && updateJoin) {
      const joined = `${this.expression(source)} ${updateJoin} ${this.expression(table)}`;
      return `UPDATE ${joined} ON ${this.#list(where, ' AND ')} SET ${assignments(table.alias)}`;
    }
    const start = `UPDATE ${this.expression(table)} SET ${assignments()}`;
    return (
      start + (source ? ` FROM ${this.expression(source)}` : '') + this.#clause(' WHERE ', where, ' AND ')
    );
  }

  #delete({ table, where }: DeleteNode): string {
    return `DELETE FROM ${this.#table(table)}${this.#clause(' WHERE ', where, ' AND ')}`;
  }

  #table(table: TableName): string {
    return quoteTable(table, this.syntax.quote);
  }

  #clause(keyword: string, items: readonly Expression[] = [], separator?: string): string {
    return items.length > 0 ? keyword + this.#list(items, separator) : '';
  }

  #list(items: readonly Expression[], separator = ', '): string {
    return items.map((item) => this.expression(item)).join(separator);
  }

  #parameter(node: ParameterNode): string {
    this.binders.push(node);
    return this.#nextPlaceholder();
  }

  #nextPlaceholder(): string {
    return this.marksPlaceholders ? PLACEHOLDER_MARK : this.syntax.placeholder(++this.#parameterCount);
  }

  /** The rows differ only in the numbers of their placeholders, so the row is printed once. */
  #rows({ position, count, row, separator }: RowsNode): string {
    const rowCompiler = new Compiler(this.syntax, true);
    const pieces = rowCompiler.expression(row).split(PLACEHOLDER_MARK);
    this.needsUtc ||= rowCompiler.needsUtc;
    this.binders.push({ kind: 'rows', position, row: rowCompiler.binders });
    const texts: string[] = [];
    do {
      let text = pieces[0]!;
      for (let at = 1; at < pieces.length; at++) text += this.#nextPlaceholder() + pieces[at]!;
      texts.push(text);
    } while (texts.length < count);
    return texts.join(separator);
  }
}
