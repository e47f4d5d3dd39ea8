import type { MemberOf } from '../../../declare';
import type { EntityNames, KindOf } from './member-kinds';

declare const piece: unique symbol;

/** What the `sql` template gives. It can be put into another template. */
export interface SqlFragment {
  readonly [piece]: 'fragment';
}

/** A column of the row, to put into a `sql` template. */
export interface SqlColumn {
  readonly [piece]: 'column';
}

/** A template for SQL. A column or a fragment in `${…}` becomes SQL, and any other value becomes a parameter. */
export interface SqlTemplate {
  (texts: TemplateStringsArray, ...values: unknown[]): SqlFragment;
  /** The values with commas between them, as for `IN (…)`. There must be at least one. */
  join(values: readonly unknown[]): SqlFragment;
}

/** The columns of one row, by the names of their properties. An owned object in the row has its own columns. */
export type SqlRow<T> = {
  readonly [Name in Exclude<MemberOf<T>, EntityNames<T>>]: KindOf<T[Name & keyof T]> extends 'reference'
    ? SqlColumn & SqlRow<NonNullable<T[Name & keyof T]>>
    : SqlColumn;
};

/**
 * Writes SQL of your own for one row.
 *
 * @example
 * ```ts
 * session.findMany(Post, { where: { $sql: (sql, row) => sql`length(${row.title}) > ${shortest}` } });
 * ```
 */
export type SqlFunction<T> = (sql: SqlTemplate, row: SqlRow<T>) => SqlFragment;
