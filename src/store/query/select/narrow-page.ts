import { keysOf, type MappedColumn } from '../../../relational';
import { anyOf, parameter, sql, type QueryDialect, type SelectNode } from '../../../sql';
import type { DbValue } from '../../../values/db-value';
import type { SortKey } from './order-builder';

/** The positions of some values among the statement's arguments. */
export interface PageArguments {
  /** The limit plus the offset. */
  readonly lastPlace: number;
  /** The first sort key's value in the row that the page starts after, if there is one and it is not null. */
  readonly cursor: number | undefined;
}

/**
 * Lets an index find the rows of a page, where the dialect sorts the first key in a form that the index does not hold.
 * The subqueries have the same aliases as the query, so that the same conditions serve them all.
 */
export function narrowPage(
  { narrowPageByIndex }: QueryDialect,
  select: SelectNode,
  { codec, table, value: column, term, mayBeNull }: SortKey,
  { lastPlace, cursor }: PageArguments,
): SelectNode {
  if (!narrowPageByIndex || !codec || !leadsIndex(codec.mapping)) return select;
  const narrowing = narrowPageByIndex({
    codec,
    column,
    isDescending: term.isDescending,
    after: cursor === undefined ? undefined : { position: cursor, valuesIn: (value: DbValue) => [value] },
    lastValue: (condition) => ({
      ...select,
      columns: [column],
      where: [condition, ...select.where!],
      orderBy: [term.isDescending ? sql`${column} DESC` : column],
      limit: sql`1`,
      offset: parameter(lastPlace, (place: number) => Math.max(0, place - 1)),
    }),
    hasRow: (condition) => sql`EXISTS (SELECT 1 FROM ${table.source()} WHERE ${condition})`,
  });
  if (!narrowing) return select;
  const isNearPage = mayBeNull ? anyOf([narrowing, sql`${column} IS NULL`]) : narrowing;
  return { ...select, where: [isNearPage, ...select.where!] };
}

function leadsIndex(column: MappedColumn): boolean {
  const wholeIndexes = column.table.indexes.filter(({ filter }) => filter === undefined);
  return [...keysOf(column.table), ...wholeIndexes].some(({ columns }) => columns[0] === column.name);
}
