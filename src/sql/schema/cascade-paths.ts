import { groupBy } from '../../common/collections';
import type { ForeignKey, Table } from './relational-schema';

/** A delete whose cascades reach one table twice. */
export interface RepeatedCascade {
  readonly start: Table;
  readonly path: readonly ForeignKey[];
  /** The first way to the same table, or `undefined` if `path` is a cycle. */
  readonly otherPath: readonly ForeignKey[] | undefined;
}

/** Each foreign key that would have to stop cascading for every delete to reach each table at most once. */
export function findRepeatedCascades(tables: readonly Table[]): RepeatedCascade[] {
  const acting = tables
    .flatMap((table) => table.foreignKeys)
    .filter(({ source }) => source.deleteBehavior === 'Cascade' || source.deleteBehavior === 'SetNull');
  const byPrincipal = groupBy(acting, (foreignKey) => foreignKey.principal);
  const found = new Map<ForeignKey, RepeatedCascade>();
  // What one delete reaches is a tree once it has been checked, and so is each part of that tree.
  const checked = new Set<Table>();

  for (const start of tables) {
    if (checked.has(start)) continue;
    const reachedBy = new Map<Table, ForeignKey | undefined>([[start, undefined]]);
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
  start: Table,
  last: ForeignKey,
  reachedBy: ReadonlyMap<Table, ForeignKey | undefined>,
): RepeatedCascade {
  const pathEndingIn = (end: ForeignKey | undefined): ForeignKey[] => {
    const path: ForeignKey[] = [];
    for (let step = end; step; step = reachedBy.get(step.principal)) path.push(step);
    return path.reverse();
  };
  const path = pathEndingIn(last);
  const isCycle = path.some((step) => step.principal === last.table);
  return { start, path, otherPath: isCycle ? undefined : pathEndingIn(reachedBy.get(last.table)) };
}

/** Whether the database's cascades can lead from one row of the table to another. */
export function cascadesIntoItself(table: Table): boolean {
  const sources = new Set<Table>();
  const addSourcesOf = ({ foreignKeys }: Table): void => {
    for (const { source, principal } of foreignKeys) {
      if (source.deleteBehavior === 'Cascade') sources.add(principal);
    }
  };
  addSourcesOf(table);
  for (const source of sources) addSourcesOf(source);
  return sources.has(table);
}
