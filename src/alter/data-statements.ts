import { quoteList, quoteTable, type MappedColumn, type Quote } from '../relational';
import { dependenciesFirst } from '../util/graph';
import type { AlterStatement } from './action';
import type { AlterDialect } from './alter-dialect';
import { TableIndex } from './constraint-changes';
import { sameNames } from './live/find-rule';
import { roundsOf, withAssignments } from './new-rows';
import { OldRows, type Names } from './old-rows';
import {
  assignmentsOf,
  isKept,
  renamedColumn,
  type Assignment,
  type ColumnChange,
  type Copy,
  type KeptTable,
  type SchemaChange,
  type TableChange,
} from './schema-change';
import { allOf, anyOf } from './sql-text';

/** Writes the statements of a change that move and set values. They are much the same on every database. */
export class DataStatements {
  readonly #rows: OldRows;
  readonly #quote: Quote;
  /** The columns whose new values another column copies. */
  readonly #read: ReadonlySet<ColumnChange | undefined>;

  constructor(
    private readonly change: SchemaChange,
    private readonly alter: AlterDialect,
  ) {
    this.#rows = new OldRows(change, alter, 'new');
    this.#quote = alter.dialect.quote;
    this.#read = new Set(change.tables.flatMap(({ columns }) => columns.map(({ copy }) => copy?.reads)));
  }

  /** A row goes before its principal, since it is found through its principal. */
  deletes(names: Names): AlterStatement[] {
    const rows = new OldRows(this.change, this.alter, names);
    const index = new TableIndex(this.change);
    const tables = this.change.tables.filter(({ from }) => from);
    const principalsOf = ({ from }: TableChange): TableChange[] =>
      from!.foreignKeys.map((each) => index.oldNamed(each.principalTable));
    const unlinks = tables.flatMap((table) =>
      table.unlinkedRows.map(({ columns, where }) => {
        const nulls = columns.map(
          ({ name }) => [names === 'new' ? renamedColumn(table, name) : name, 'NULL'] as const,
        );
        const sql = `UPDATE ${rows.nameOf(table.from!)} SET ${setList(table, nulls, this.#quote)} WHERE ${where(rows.target(table.from!))}`;
        return { sql, ...LEAVES_TRACES };
      }),
    );
    const deletes = dependenciesFirst(tables, principalsOf)
      .reverse()
      .flatMap((table) => {
        const { from, deletedRows, removedSeeds = [] } = table;
        if (!deletedRows) return [];
        const sql = `DELETE FROM ${rows.nameOf(from!)} WHERE ${deletedRows(rows.target(from!))}`;
        return { sql, ...LEAVES_TRACES, undo: removedSeeds.map((seed) => this.#reinsert(table, seed)) };
      });
    return [...unlinks, ...deletes];
  }

  /** Numbers rows, and copies values into the columns of tables that stay. The new columns must be there. */
  copies(): AlterStatement[] {
    const owners = new Map(
      this.change.tables
        .filter(isKept)
        .flatMap((table) => table.columns.map((column) => [column, table] as const)),
    );
    return dependenciesFirst([...owners.keys()], ({ copy }) => (copy?.reads ? [copy.reads] : [])).flatMap(
      (column) => {
        const table = owners.get(column);
        if (!table) return [];
        const early = this.#read.has(column) ? assignmentsOf(column) : [];
        return [
          ...(column.isNumbered ? [this.#numbering(table, column)] : []),
          ...(column.copy ? [this.#copy(table, column, column.copy)] : []),
          ...early.map((assignment) => this.#assignment(table, column, assignment)),
        ];
      },
    );
  }

  /** Fills a new table from an old one. */
  insert(table: TableChange): AlterStatement {
    const { table: source, where } = table.source!;
    const { row, from } = this.#rows.selected(source);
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
    const name = quoteTable(table.name, this.#quote);
    const statement = `INSERT INTO ${name} (${quoteList([...initial.keys()], this.#quote)}) ${rows}`;
    const givesKeys = stored.some(({ to }) => to.isIdentity);
    const sql = (givesKeys && this.alter.dialect.allowIdentityInsert?.(statement, table.name)) || statement;
    return { sql, undo: [{ sql: `DELETE FROM ${name}` }] };
  }

  /** The updates of these columns, but for those that `copies` has made. */
  assignments(table: TableChange, columns: readonly ColumnChange[]): AlterStatement[] {
    return roundsOf(columns.filter((column) => !this.#read.has(column)))
      .flat()
      .flatMap(([column, assignments]) =>
        assignments.map((assignment) => this.#assignment(table, column, assignment)),
      );
  }

  /** Undoing the first of these deletes all the new seed rows. */
  seedInserts(): AlterStatement[] {
    const undo = this.change.tables.toReversed().flatMap(({ name, to, newSeeds }) => {
      const isRow = (seed: ReadonlyMap<string, string>): string =>
        allOf(
          (to!.primaryKey?.columns ?? [...seed.keys()]).map(
            (column) => `${this.#quote(column)} = ${seed.get(column) ?? 'NULL'}`,
          ),
        );
      return newSeeds.length > 0
        ? { sql: `DELETE FROM ${quoteTable(name, this.#quote)} WHERE ${anyOf(newSeeds.map(isRow))}` }
        : [];
    });
    return this.change.seedInserts.map((sql, position) => ({ sql, undo: position === 0 ? undo : [] }));
  }

  #numbering(table: KeptTable, { to }: ColumnChange): AlterStatement {
    const row = this.#rows.target(table.from);
    const key = (table.from.primaryKey?.mappedColumns ?? []).map((field) => row.column(field));
    const set = (number: string): string => setList(table, [[to.name, number]], this.#quote);
    return {
      sql: this.alter.numberRows(this.#rows.nameOf(table.from), this.#quote(to.name), key, set),
      undo: [],
    };
  }

  #copy(table: KeptTable, { from, to }: ColumnChange, { value }: Copy): AlterStatement {
    const where = from && `${this.#quote(to.name)} IS NULL`;
    const sql = this.#update(table, to, value(this.#rows.target(table.from)), where);
    return from ? { sql, ...LEAVES_TRACES } : { sql, undo: [] };
  }

  #assignment(table: TableChange, column: ColumnChange, { when, value, undo }: Assignment): AlterStatement {
    const { from, to, fill, copy } = column;
    const sql = this.#update(table, to, value, when);
    if (undo) return { sql, undo: [{ sql: this.#update(table, to, undo.value, undo.when) }] };
    if (from) return { sql, ...LEAVES_TRACES };
    // A new column is emptied, so that its fill reads the rows again if the migration goes on later.
    const isFill = fill?.when === when && !copy;
    return { sql, undo: isFill ? [{ sql: this.#update(table, to, 'NULL', undefined) }] : [] };
  }

  #update(table: TableChange, { name }: MappedColumn, value: string, where: string | undefined): string {
    const statement = `UPDATE ${quoteTable(table.name, this.#quote)} SET ${setList(table, [[name, value]], this.#quote)}`;
    return where === undefined ? statement : `${statement} WHERE ${where}`;
  }

  #reinsert(table: TableChange, seed: ReadonlyMap<MappedColumn, string>): AlterStatement {
    const columns = quoteList(
      [...seed.keys()].map(({ name }) => renamedColumn(table, name)),
      this.#quote,
    );
    return {
      sql: `INSERT INTO ${quoteTable(table.name, this.#quote)} (${columns}) VALUES (${[...seed.values()].join(', ')})`,
    };
  }
}

const LEAVES_TRACES = { undo: [], leavesTraces: true } as const;

/** What follows `SET`. A column with `ON UPDATE` is set to itself, so that it keeps its value. */
export function setList(
  { selfUpdatingColumns = [] }: TableChange,
  values: readonly (readonly [column: string, value: string])[],
  quote: Quote,
): string {
  const unchanged = selfUpdatingColumns.filter(
    (name) => !values.some(([column]) => sameNames([column], [name])),
  );
  return [...values, ...unchanged.map((name) => [name, quote(name)] as const)]
    .map(([column, value]) => `${quote(column)} = ${value}`)
    .join(', ');
}
