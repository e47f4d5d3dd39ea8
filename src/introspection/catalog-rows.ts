import type { Constraint, DatabaseTable } from '../relational';
import { groupBy } from '../util/collections';
import { compareText } from '../util/text';

// Helpers that the three readers share.

/** A driver may give an integer as a number, a bigint or text. */
export type Integer = number | bigint | string;

/** Groups the rows of one catalog query, and gives a function that finds those of one table or index. */
export function rowsBy<Row, Key>(rows: readonly Row[], keyOf: (row: Row) => Key): (key: Key) => Row[] {
  const groups = groupBy(rows, keyOf);
  return (key) => groups.get(key) ?? [];
}

/** Constraints with no name are ordered by their columns. */
export function sortedByName<T extends { name: string } & Partial<Constraint>>(items: readonly T[]): T[] {
  return items.toSorted(
    (a, b) => compareText(a.name, b.name) || compareText(String(a.columns), String(b.columns)),
  );
}

export function sortedTables(tables: readonly DatabaseTable[]): DatabaseTable[] {
  return tables.toSorted(
    (a, b) => compareText(a.schema ?? '', b.schema ?? '') || compareText(a.name, b.name),
  );
}

/** The phrases whose condition holds. */
export function phrases(...candidates: (string | false | null | undefined)[]): string[] {
  return candidates.filter((phrase): phrase is string => Boolean(phrase));
}
