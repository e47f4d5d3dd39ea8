import { quoteList, quoteTable } from '../relational';
import { dependenciesFirst } from '../util/graph';
import type { AlterDialect } from './alter-dialect';
import { TableIndex } from './constraint-changes';
import { roundsOf, withAssignments } from './new-rows';
import { OldRows } from './old-rows';
import {
  assignmentsOf,
  isKept,
  type Assignment,
  type ColumnChange,
  type SchemaChange,
  type TableChange,
} from './schema-change';

/** Writes the statements of a change that move and set values. They are much the same on every database. */
export class DataStatements {
  readonly #middle: OldRows;
  /** The columns whose new values another column copies. */
  readonly #read: ReadonlySet<ColumnChange | undefined>;

  constructor(
    private readonly change: SchemaChange,
    private readonly alter: AlterDialect,
  ) {
    this.#middle = new OldRows(change, alter, 'middle');
    this.#read = new Set(change.tables.flatMap(({ columns }) => columns.map(({ copy }) => copy?.reads)));
  }

  /** These run before the renames. A row goes before its principal, since it is found through its principal. */
  deletes(): string[] {
    const { quote } = this.alter.dialect;
    const rows = new OldRows(this.change, this.alter, 'start');
    const index = new TableIndex(this.change);
    const tables = this.change.tables.filter(({ from }) => from);
    const principalsOf = ({ from }: TableChange): TableChange[] =>
      from!.foreignKeys.map((each) => index.oldNamed(each.principalTable));
    const unlinks = tables.flatMap(({ from, unlinkedRows }) =>
      unlinkedRows.map(({ columns, where }) => {
        const nulls = columns.map(({ name }) => `${quote(name)} = NULL`).join(', ');
        return `UPDATE ${rows.nameOf(from!)} SET ${nulls} WHERE ${where(rows.target(from!))}`;
      }),
    );
    const deletes = dependenciesFirst(tables, principalsOf)
      .reverse()
      .flatMap(({ from, deletedRows }) =>
        deletedRows ? `DELETE FROM ${rows.nameOf(from!)} WHERE ${deletedRows(rows.target(from!))}` : [],
      );
    return [...unlinks, ...deletes];
  }

  /** Numbers rows, and copies values into the columns of tables that stay. The new columns must be there. */
  copies(): string[] {
    const { quote } = this.alter.dialect;
    const owners = new Map(
      this.change.tables
        .filter(isKept)
        .flatMap((table) => table.columns.map((column) => [column, table] as const)),
    );
    return dependenciesFirst([...owners.keys()], ({ copy }) => (copy?.reads ? [copy.reads] : [])).flatMap(
      (column) => {
        const table = owners.get(column);
        if (!table) return [];
        const [name, target] = [this.#middle.nameOf(table.from), quote(column.to.name)];
        const row = this.#middle.target(table.from);
        const statements: string[] = [];
        if (column.isNumbered) {
          const key = (table.from.primaryKey?.columns ?? []).map((each) =>
            table.from.columns.find((field) => field.name === each)!,
          );
          statements.push(
            this.alter.numberRows(
              name,
              target,
              key.map((field) => row.column(field)),
            ),
          );
        }
        if (column.copy) {
          statements.push(
            `UPDATE ${name} SET ${target} = ${column.copy.value(row)}${column.from ? ` WHERE ${target} IS NULL` : ''}`,
          );
        }
        const early = this.#read.has(column) ? assignmentsOf(column) : [];
        return [...statements, ...early.map((assignment) => this.#update(table, column, assignment))];
      },
    );
  }

  /** Fills a new table from an old one. */
  insert(table: TableChange): string {
    const { quote } = this.alter.dialect;
    const { table: source, where } = table.source!;
    const { row, from } = this.#middle.selected(source);
    const stored = table.columns.filter(
      ({ to, copy }) => to.computedSql === undefined && (copy ?? !to.isIdentity),
    );
    const initial = new Map(
      stored.map(({ to, copy }) => [to.name, copy?.value(row) ?? this.alter.conversions.typed('NULL', to)]),
    );
    const rows = withAssignments(
      table,
      initial,
      `FROM ${from}${where ? ` WHERE ${where(row)}` : ''}`,
      this.alter,
    );
    const statement = `INSERT INTO ${quoteTable(table.name, quote)} (${quoteList([...initial.keys()], quote)}) ${rows}`;
    const givesKeys = stored.some(({ to }) => to.isIdentity);
    return (givesKeys && this.alter.dialect.allowIdentityInsert?.(statement, table.name)) || statement;
  }

  /** The updates of these columns, but for those that `copies` has made. */
  assignments(table: TableChange, columns: readonly ColumnChange[]): string[] {
    return roundsOf(columns.filter((column) => !this.#read.has(column)))
      .flat()
      .flatMap(([column, assignments]) =>
        assignments.map((assignment) => this.#update(table, column, assignment)),
      );
  }

  #update({ name }: TableChange, { to }: ColumnChange, { when, value }: Assignment): string {
    const { quote } = this.alter.dialect;
    return `UPDATE ${quoteTable(name, quote)} SET ${quote(to.name)} = ${value} WHERE ${when}`;
  }
}
