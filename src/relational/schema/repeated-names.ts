import type { Diagnostic } from '../../model';
import { groupBy } from '../../util/collections';
import type { MappedTable } from './mapped-table';
import { unsupportedTable } from './problems';

/** The name of a table, or of one of its keys or indexes. */
export interface NameInTable {
  readonly table: MappedTable;
  readonly name: string;
}

/** Reports each name that is used twice. `identityOf` gives the same text for names that the database cannot tell apart. */
export function repeatedNames(
  names: readonly NameInTable[],
  identityOf: (name: NameInTable) => string,
  reasonFor: (first: MappedTable, second: MappedTable) => string,
): Diagnostic[] {
  return [...groupBy(names, identityOf).values()].flatMap(([first, second]) => {
    if (!second) return [];
    const reason = reasonFor(first!.table, second.table);
    return unsupportedTable(
      second.table,
      `and ${first!.table.type.name} both use the name ${first!.name}, and ${reason}. Rename one.`,
    );
  });
}
