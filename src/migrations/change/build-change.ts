import type { SchemaChange } from '../../alter';
import { changeDiscriminators, removeClasses } from './change-classes';
import type { ChangeContext } from './change-context';
import { changeSeeds } from './change-seeds';
import { fillColumns } from './fill-columns';
import { moveLinks } from './move-links';
import { findDroppedColumns, pairTables } from './pair-tables';
import { TITLES } from './titles';

/** Turns a matching of two models into a change of one database's tables. */
export function buildChange(given: Omit<ChangeContext, 'tables' | 'columns' | 'obstacles'>): SchemaChange {
  const context: ChangeContext = { ...given, tables: [], columns: new Map(), obstacles: [] };
  pairTables(context);
  changeDiscriminators(context);
  moveLinks(context);
  findDroppedColumns(context);
  fillColumns(context);
  removeClasses(context);
  const seedInserts = changeSeeds(context);
  return { tables: context.tables, obstacles: context.obstacles, seedInserts, titles: TITLES };
}
