import { describeFailure, KyselyExecutor, StatementFailure, type QueryRunner } from '../../connection';
import type { EntityType } from '../../model';
import type { LoadedRows, StoredRow } from '../../tracking';
import type { ContextSource } from '../context-source';
import { QueryError } from '../errors';
import type { StoreContext } from '../store-context';
import { hasOwnedRows } from './members';
import { NavigationLoader } from './navigation-loader';
import type { Include } from './parse/query';
import type { SessionFilters } from './query-filters';
import { RowLoader } from './row-loader';
import { SelectRunner } from './select-runner';

/** What one load works with. */
export interface Loaders {
  readonly context: StoreContext;
  readonly selects: SelectRunner;
  readonly rows: RowLoader;
  readonly navigations: NavigationLoader;
}

/** Where a load gets its rows, and where it tracks them. */
export interface LoadSetting {
  readonly source: ContextSource;
  readonly runner: QueryRunner;
  readonly filters: SessionFilters;
  readonly tracked: LoadedRows;
}

/** Runs one load that starts from those types. If the database fails, it throws a `QueryError`. */
export async function runLoad<Result>(
  { source, runner, filters, tracked }: LoadSetting,
  types: readonly EntityType[],
  load: (loaders: Loaders) => Promise<Result>,
): Promise<Result> {
  try {
    const context = await source.withCatalog(runner, types);
    const selects = new SelectRunner(context, new KyselyExecutor(context, runner), filters);
    const rows = new RowLoader(selects);
    return await load({ context, selects, rows, navigations: new NavigationLoader(context, rows, tracked) });
  } catch (error) {
    if (!(error instanceof StatementFailure)) throw error;
    const { reason, message, cause, hasInvalidCharacter } = describeFailure(source.current.dialect, error);
    const action = `${source.mapping.dialect.title} could not load ${types[0]!.name}`;
    if (hasInvalidCharacter) {
      throw new QueryError(
        'invalid-query',
        `${action}, because a value has a character that it cannot hold: ${message}`,
        { cause },
      );
    }
    if (reason === 'other') source.forgetCatalog();
    throw new QueryError('failed', `${action}: ${message}`, { reason, cause });
  }
}

/** Makes entities of some rows of one type, and loads their owned rows and their includes. */
export async function trackWithIncludes(
  { navigations }: Loaders,
  tracked: LoadedRows,
  rows: readonly StoredRow[],
  { type, includes }: { type: EntityType; includes: readonly Include[] },
): Promise<object[]> {
  const entries = tracked.track(rows);
  if (hasOwnedRows(type)) await navigations.loadOwned(entries);
  if (includes.length > 0) await navigations.include(entries, includes);
  return entries.map(({ entity }) => entity);
}
