import { quoteTable, type Quote } from '../relational';
import { newList } from '../util/collections';
import { constant } from './expressions';
import type {
  Expression,
  InsertNode,
  ParameterNode,
  RowsNode,
  SelectNode,
  Statement,
  UpdateNode,
} from './nodes';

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

function returnsRows(statement: Statement): boolean {
  if (statement.kind === 'command') return statement.returnsRows === true;
  return statement.kind === 'select' || (statement.kind === 'insert' && statement.returning !== undefined);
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

/**
 * Prints one statement. A dialect overrides the methods for the SQL in which its database differs. Each method must
 * print its parts in the order in which they stand in the SQL, which is the parameters' order.
 */
export abstract class Compiler {
  /** Whether a column that has been printed needs the time zone to be UTC. */
  protected needsUtc = false;
  #binders: Binder[] = [];
  #parameterCount = 0;
  #isInRepeatedRow = false;

  constructor(protected readonly quote: Quote) {}

  compile(statement: Statement): CompiledStatement {
    const sql = this.whole(statement);
    const binders = this.#binders;
    return {
      kind: statement.kind,
      returnsRows: returnsRows(statement),
      sql,
      bind(args) {
        const parameters = newList<unknown>();
        addParameters(binders, args, parameters);
        return parameters;
      },
    };
  }

  expression(node: Expression): string {
    switch (node.kind) {
      case 'column':
        this.needsUtc ||= node.needsUtc === true;
        return (node.alias === undefined ? '' : `${node.alias}.`) + this.quote(node.name);
      case 'table':
        return quoteTable(node.table, this.quote) + (node.alias === undefined ? '' : ` AS ${node.alias}`);
      case 'tableNameText':
        return this.#parameter(constant(quoteTable(node.table, this.quote)));
      case 'parameter':
        return this.#parameter(node);
      case 'fragment':
        return node.parts.reduce(
          (text, part, position) => text + this.expression(part) + node.texts[position + 1]!,
          node.texts[0]!,
        );
      case 'userText':
        return this.userText(node.text);
      case 'list':
        return this.list(node.items, node.separator);
      case 'rows':
        return this.#rows(node);
      case 'select':
        return `(${this.#statement(node)})`;
    }
  }

  /** The placeholder of a statement's first, second, … parameter. */
  protected abstract placeholder(number: number): string;

  /** The `LIMIT` of a query that has only an `OFFSET`. */
  protected abstract noLimit(): string;

  /** The outermost statement. */
  protected whole(node: Statement): string {
    return this.#statement(node);
  }

  protected userText(text: string): string {
    return text;
  }

  /** What ends a `SELECT` that locks its rows. */
  protected lock(): string {
    return ' FOR UPDATE';
  }

  /** What follows the table in an `INSERT`. */
  protected insertedRows({ columns, values }: InsertNode): string {
    return columns.length === 0
      ? 'DEFAULT VALUES'
      : `(${this.list(columns)}) VALUES ${this.expression(values)}`;
  }

  protected update({ table, source, set, where }: UpdateNode): string {
    const start = `UPDATE ${this.expression(table)} SET ${this.assignments(set)}`;
    return (
      start + (source ? ` FROM ${this.expression(source)}` : '') + this.#clause(' WHERE ', where, ' AND ')
    );
  }

  protected assignments(set: UpdateNode['set'], alias?: string): string {
    return set
      .map(({ column, value }) => `${this.expression({ ...column, alias })} = ${this.expression(value)}`)
      .join(', ');
  }

  protected list(items: readonly Expression[], separator = ', '): string {
    return items.map((item) => this.expression(item)).join(separator);
  }

  #statement(node: Statement): string {
    if (node.kind === 'command') return node.text;
    const tables = (node.with ?? []).map(
      ({ name, statement }) => `${name} AS (${this.#statement(statement)})`,
    );
    const start = tables.length > 0 ? `WITH ${tables.join(', ')} ` : '';
    switch (node.kind) {
      case 'select':
        return start + this.#select(node);
      case 'insert':
        return `${start}INSERT INTO ${quoteTable(node.table, this.quote)} ${this.insertedRows(node)}${this.#clause(' RETURNING ', node.returning)}`;
      case 'update':
        return start + this.update(node);
      case 'delete':
        return `${start}DELETE FROM ${quoteTable(node.table, this.quote)}${this.#clause(' WHERE ', node.where, ' AND ')}`;
    }
  }

  #select({ columns, from, joins = [], where, orderBy, limit, offset, locksRows }: SelectNode): string {
    let text = `SELECT ${this.list(columns)}`;
    if (from) text += ` FROM ${this.expression(from)}`;
    for (const { source, on, isOptional } of joins) {
      text += `${isOptional ? ' LEFT' : ''} JOIN ${this.expression(source)} ON ${this.list(on, ' AND ')}`;
    }
    text += this.#clause(' WHERE ', where, ' AND ') + this.#clause(' ORDER BY ', orderBy);
    if (limit ?? offset) text += ` LIMIT ${limit ? this.expression(limit) : this.noLimit()}`;
    if (offset) text += ` OFFSET ${this.expression(offset)}`;
    return locksRows ? text + this.lock() : text;
  }

  #clause(keyword: string, items: readonly Expression[] = [], separator?: string): string {
    return items.length > 0 ? keyword + this.list(items, separator) : '';
  }

  #parameter(node: ParameterNode): string {
    this.#binders.push(node);
    return this.#nextPlaceholder();
  }

  #nextPlaceholder(): string {
    return this.#isInRepeatedRow ? PLACEHOLDER_MARK : this.placeholder(++this.#parameterCount);
  }

  /** The rows differ only in the numbers of their placeholders, so the row is printed once. */
  #rows({ position, count, row, separator }: RowsNode): string {
    const [outerBinders, wasInRow] = [this.#binders, this.#isInRepeatedRow];
    [this.#binders, this.#isInRepeatedRow] = [[], true];
    const pieces = this.expression(row).split(PLACEHOLDER_MARK);
    outerBinders.push({ kind: 'rows', position, row: this.#binders });
    [this.#binders, this.#isInRepeatedRow] = [outerBinders, wasInRow];
    const texts: string[] = [];
    do {
      let text = pieces[0]!;
      for (let at = 1; at < pieces.length; at++) text += this.#nextPlaceholder() + pieces[at]!;
      texts.push(text);
    } while (texts.length < count);
    return texts.join(separator);
  }
}
