import type { EntityType } from '../../model/model';
import type { LoadedRows } from '../../tracking';
import type { ContextSource } from '../connection/context-source';
import { KyselyExecutor, type QueryRunner } from '../connection/kysely-executor';
import { describeFailure, StatementFailure } from '../connection/statement-failure';
import { QueryError } from '../errors';
import type { StoreContext } from '../store-context';
import { NavigationLoader } from './navigation-loader';
import { RowLoader } from './row-loader';

/** What one load works with. */
export interface Loaders {
  readonly context: StoreContext;
  readonly rows: RowLoader;
  readonly navigations: NavigationLoader;
}

/** Runs one load that starts from those types. If the database fails, it throws a `QueryError`. */
export async function runLoad<Result>(
  source: ContextSource,
  runner: QueryRunner,
  tracked: LoadedRows,
  types: readonly EntityType[],
  load: (loaders: Loaders) => Promise<Result>,
): Promise<Result> {
  try {
    const context = source.current.dialect.needsCatalogToLoad
      ? await source.withCatalog(runner, types)
      : source.current;
    const rows = new RowLoader(context, new KyselyExecutor(context, runner));
    return await load({ context, rows, navigations: new NavigationLoader(context, rows, tracked) });
  } catch (error) {
    if (!(error instanceof StatementFailure)) throw error;
    const { reason, message, cause } = describeFailure(source.current.dialect, error);
    if (reason === 'other') source.forgetCatalog();
    const action = `${source.mapping.dialect.title} could not load ${types[0]!.name}`;
    throw new QueryError('failed', `${action}: ${message}`, { reason, cause });
  }
}
