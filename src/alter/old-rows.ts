import { quoteTable, type MappedColumn, type MappedTable } from '../relational';
import type { AlterDialect } from './alter-dialect';
import { convert, failsToConvert, rewritesValues } from './conversions';
import {
  assignmentsOf,
  realColumn,
  renamedColumn,
  type ColumnChange,
  type JoinColumns,
  type OldRow,
  type RowSql,
  type SchemaChange,
  type TableChange,
} from './schema-change';

/** Which names the tables and columns have. With `new`, the columns to be dropped are still there. */
export type Names = 'old' | 'new';

/** Writes SQL that reads the old rows. */
export class OldRows {
  readonly #changes = new Map<MappedTable, TableChange>();

  constructor(
    private readonly change: SchemaChange,
    private readonly alter: AlterDialect,
    private readonly names: Names,
    /** Whether the SQL is for a check, which runs while a value may still fail to convert. */
    private readonly isForCheck = false,
  ) {
    for (const table of change.tables) if (table.from) this.#changes.set(table.from, table);
  }

  changeOf(table: MappedTable): TableChange {
    return this.#changes.get(table)!;
  }

  /** The quoted name of an old table. */
  nameOf(table: MappedTable): string {
    return quoteTable(this.names === 'new' ? this.changeOf(table).name : table, this.alter.dialect.quote);
  }

  /** The row of an `UPDATE` or a `DELETE`. It has no alias, because not every database allows one there. */
  target(table: MappedTable): OldRow {
    return this.#row(table, this.nameOf(table), 0, table);
  }

  /** A row of a `SELECT`, and what follows `FROM`. */
  selected(table: MappedTable): { row: OldRow; from: string } {
    return { row: this.#row(table, 'r0', 0, undefined), from: `${this.nameOf(table)} AS r0` };
  }

  #row(table: MappedTable, alias: string, depth: number, written: MappedTable | undefined): OldRow {
    const { alter, change, isForCheck } = this;
    const { conversions, dialect } = alter;
    const innerAlias = `r${depth + 1}`;
    const related = (other: MappedTable, on: JoinColumns): { inner: OldRow; rest: string } => {
      const inner = this.#row(other, innerAlias, depth + 1, written);
      const name = this.nameOf(other);
      const source = other === written ? (alter.copyOfTable?.(name) ?? name) : name;
      const conditions = on.map(([theirs, ours]) => `${inner.column(theirs)} = ${row.column(ours)}`);
      return { inner, rest: `FROM ${source} AS ${innerAlias} WHERE ${conditions.join(' AND ')}` };
    };
    const row: OldRow = {
      column: (field) => `${alias}.${dialect.quote(this.#columnName(table, field))}`,
      converted(oldColumn, newColumn) {
        const [from, to] = [realColumn(change, oldColumn), realColumn(change, newColumn)];
        const value = convert(conversions, row.column(from), from, to);
        const isAtRisk = isForCheck && rewritesValues(conversions, from, to);
        const fails = isAtRisk ? failsToConvert(conversions, row.column(from), from, to) : undefined;
        return fails ? `CASE WHEN ${fails} THEN NULL ELSE ${value} END` : value;
      },
      newValue(column) {
        if (isForCheck) return isUnforeseeable(column) ? '1' : initialValue(row, column, alter);
        return column.from
          ? row.converted(column.from, column.to)
          : `${alias}.${dialect.quote(column.to.name)}`;
      },
      lookUp(other, on, value: RowSql) {
        const { inner, rest } = related(other, on);
        return alter.firstValue(value(inner), rest);
      },
      count: (other, on) => `(SELECT count(*) ${related(other, on).rest})`,
      refersTo(other, on, where) {
        const { inner, rest } = related(other, on);
        return `EXISTS (SELECT 1 ${rest} AND ${where(inner)})`;
      },
    };
    return row;
  }

  #columnName(table: MappedTable, { name }: MappedColumn): string {
    return this.names === 'new' ? renamedColumn(this.changeOf(table), name) : name;
  }
}

/** A column's value before any assignment, from the old row alone. */
export function initialValue(
  row: OldRow,
  { from, to, copy, isNumbered }: ColumnChange,
  { conversions }: AlterDialect,
): string {
  if (isNumbered) return '1';
  const kept = from && row.converted(from, to);
  if (kept && copy && !(copy.reads && isUnforeseeable(copy.reads))) {
    return `coalesce(${kept}, ${copy.value(row)})`;
  }
  return copy?.value(row) ?? kept ?? conversions.typed('NULL', to);
}

/** Whether a check cannot tell what another row would read in this column. It then reads a 1 for "some value". */
function isUnforeseeable(column: ColumnChange): boolean {
  return assignmentsOf(column).length > 0 || hasPlaceholders(column);
}

/** Whether a check sees only which of the column's values are null. */
export function hasPlaceholders({ isNumbered, copy }: ColumnChange): boolean {
  return isNumbered === true || (copy?.reads !== undefined && isUnforeseeable(copy.reads));
}
