import { Refusal, renamedColumn, sameNames, type LiveSchema, type SchemaChange } from '../../../alter';
import type { MappedTable } from '../../../relational';
import { sameItems } from '../../../util/collections';
import { hasOwnRowIds } from './rebuild';

/** A full-text index names its table and columns in text that SQLite does not rewrite, and finds rows by their ids. */
export function refuseBrokenFullTextIndexes({ tables }: SchemaChange, live: LiveSchema): void {
  for (const table of tables.filter(({ from }) => from)) {
    const { from, to } = table;
    for (const { name, columns } of live.objectsOf(from!, 'virtual table')) {
      const key = (each: MappedTable): string[] => (hasOwnRowIds(each) ? [] : [...each.primaryKey!.columns]);
      const isRenumbered =
        to &&
        key(to).length > 0 &&
        !sameItems(
          key(to),
          key(from!).map((each) => renamedColumn(table, each)),
        );
      const losesColumn = columns.some(
        (column) =>
          renamedColumn(table, column) !== column ||
          table.droppedColumns.some(({ field }) => sameNames([field.name], [column])),
      );
      if (to?.name === from!.name && !losesColumn && !isRenumbered) continue;
      throw new Refusal(
        `The full-text index ${name} reads ${from!.name}, and would no longer find its rows or columns. Drop it in a step before the planned ones, and make it again in a step after them.`,
      );
    }
  }
}
