import type { SchemaChange } from '../../alter';
import { changeDiscriminators, removeClasses } from './change-classes';
import type { ChangeContext } from './change-context';
import { changeSeeds } from './change-seeds';
import { fillColumns } from './fill-columns';
import { mapValues } from './map-values';
import { moveLinks } from './move-links';
import { findDroppedColumns, pairTables } from './pair-tables';
import { TITLES } from './titles';

/** Turns a matching of two models into a change of one database's tables. */
export function buildChange(
  given: Omit<ChangeContext, 'tables' | 'columns' | 'obstacles' | 'transfers'>,
): SchemaChange {
  const context: ChangeContext = { ...given, tables: [], columns: new Map(), obstacles: [], transfers: [] };
  pairTables(context);
  changeDiscriminators(context);
  mapValues(context);
  moveLinks(context);
  findDroppedColumns(context);
  fillColumns(context);
  removeClasses(context);
  const seedInserts = changeSeeds(context);
  const { tables, obstacles, transfers } = context;
  return { tables, obstacles, transfers, seedInserts, titles: TITLES };
}
