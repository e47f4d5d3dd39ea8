import { groupBy } from '../../util/collections';
import type { ForeignKeyMapping, TableMapping } from './mappings';

/** A delete whose cascades reach one table twice. */
export interface RepeatedCascade {
  readonly start: TableMapping;
  readonly path: readonly ForeignKeyMapping[];
  /** The path that reached the same table first, or `undefined` if `path` is a cycle. */
  readonly otherPath: readonly ForeignKeyMapping[] | undefined;
}

/** Finds the foreign keys that must stop cascading, so that no delete reaches any table twice. */
export function findRepeatedCascades(tables: readonly TableMapping[]): RepeatedCascade[] {
  const cascading = tables
    .flatMap((table) => table.foreignKeys)
    .filter(({ source }) => source.deleteBehavior === 'Cascade' || source.deleteBehavior === 'SetNull');
  const byPrincipal = groupBy(cascading, (foreignKey) => foreignKey.principal);
  const found = new Map<ForeignKeyMapping, RepeatedCascade>();
  // A table that an earlier search deleted from needs no search of its own: that search covered all that it reaches.
  const checked = new Set<TableMapping>();

  for (const start of tables) {
    if (checked.has(start)) continue;
    const reachedBy = new Map<TableMapping, ForeignKeyMapping | undefined>([[start, undefined]]);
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
        if (foreignKey.source.deleteBehavior === 'Cascade') deleted.push(foreignKey.table);
      }
    }
  }
  return [...found.values()];
}

function describeRepeat(
  start: TableMapping,
  last: ForeignKeyMapping,
  reachedBy: ReadonlyMap<TableMapping, ForeignKeyMapping | undefined>,
): RepeatedCascade {
  const pathEndingIn = (end: ForeignKeyMapping | undefined): ForeignKeyMapping[] => {
    const path: ForeignKeyMapping[] = [];
    for (let step = end; step; step = reachedBy.get(step.principal)) path.push(step);
    return path.reverse();
  };
  const path = pathEndingIn(last);
  const isCycle = path.some((step) => step.principal === last.table);
  return { start, path, otherPath: isCycle ? undefined : pathEndingIn(reachedBy.get(last.table)) };
}

/** Whether deleting one row of the table can make the database delete another row of the same table. */
export function cascadesIntoItself(table: TableMapping): boolean {
  const sources = new Set<TableMapping>();
  const addSourcesOf = ({ foreignKeys }: TableMapping): void => {
    for (const { source, principal } of foreignKeys) {
      if (source.deleteBehavior === 'Cascade') sources.add(principal);
    }
  };
  addSourcesOf(table);
  for (const source of sources) addSourcesOf(source);
  return sources.has(table);
}
