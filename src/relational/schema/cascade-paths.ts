import { groupBy } from '../../util/collections';
import type { MappedForeignKey, MappedTable } from './mapped-table';

/** A delete or an update whose cascades reach one table twice. */
export interface RepeatedCascade {
  readonly start: MappedTable;
  readonly path: readonly MappedForeignKey[];
  /** The path that reached the same table first, or `undefined` if `path` is a cycle. */
  readonly otherPath: readonly MappedForeignKey[] | undefined;
}

/** Finds the foreign keys that must stop cascading, so that no delete, or no update, reaches any table twice. */
export function findRepeatedCascades(
  tables: readonly MappedTable[],
  rule: 'deleteBehavior' | 'updateBehavior',
): RepeatedCascade[] {
  const cascading = tables
    .flatMap((table) => table.foreignKeys)
    .filter(({ source }) => source[rule] === 'Cascade' || source[rule] === 'SetNull');
  const byPrincipal = groupBy(cascading, (foreignKey) => foreignKey.principalTable);
  const found = new Map<MappedForeignKey, RepeatedCascade>();
  // A table that an earlier search deleted from needs no search of its own: that search covered all that it reaches.
  const checked = new Set<MappedTable>();

  for (const start of tables) {
    if (checked.has(start)) continue;
    const reachedBy = new Map<MappedTable, MappedForeignKey | undefined>([[start, undefined]]);
    const deleted = [start];
    for (const table of deleted) {
      checked.add(table);
      for (const foreignKey of byPrincipal.get(table) ?? []) {
        if (found.has(foreignKey)) continue;
        if (reachedBy.has(foreignKey.table)) {
          found.set(foreignKey, describeRepeat(start, foreignKey, reachedBy));
          continue;
        }
        reachedBy.set(foreignKey.table, foreignKey);
        if (foreignKey.source[rule] === 'Cascade') deleted.push(foreignKey.table);
      }
    }
  }
  return [...found.values()];
}

function describeRepeat(
  start: MappedTable,
  last: MappedForeignKey,
  reachedBy: ReadonlyMap<MappedTable, MappedForeignKey | undefined>,
): RepeatedCascade {
  const pathEndingIn = (end: MappedForeignKey | undefined): MappedForeignKey[] => {
    const path: MappedForeignKey[] = [];
    for (let step = end; step; step = reachedBy.get(step.principalTable)) path.push(step);
    return path.reverse();
  };
  const path = pathEndingIn(last);
  const isCycle = path.some((step) => step.principalTable === last.table);
  return { start, path, otherPath: isCycle ? undefined : pathEndingIn(reachedBy.get(last.table)) };
}

/** Whether deleting one row of the table can make the database delete another row of the same table. */
export function cascadesIntoItself(table: MappedTable): boolean {
  const sources = new Set<MappedTable>();
  const addSourcesOf = ({ foreignKeys }: MappedTable): void => {
    for (const { source, principalTable } of foreignKeys) {
      if (source.deleteBehavior === 'Cascade') sources.add(principalTable);
    }
  };
  addSourcesOf(table);
  for (const source of sources) addSourcesOf(source);
  return sources.has(table);
}
