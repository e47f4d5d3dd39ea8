import { atomically, KyselyExecutor, type Database } from '../../connection';
import type { EntityType } from '../../model';
import type { PendingSave, Write } from '../../tracking';
import type { ContextSource } from '../context-source';
import { SaveError } from '../errors';
import type { SessionFilters } from '../query/query-filters';
import { ChangeSetWriter, type SaveProgress } from './change-set-writer';
import { SaveErrors } from './save-errors';

/** Writes the ordered steps of a save in one transaction. If it throws, the error is one for the user. */
export async function writeSteps(
  { source, filters }: { source: ContextSource; filters: SessionFilters },
  db: Database,
  save: PendingSave,
  steps: readonly Write[][],
): Promise<void> {
  const checks = save.orderChecks();
  const progress: SaveProgress = {};
  let context = source.current;
  try {
    await atomically(context, db, async (runner) => {
      // On SQLite a transaction that starts with a read may be unable to write, so this comes after the write lock.
      context = await source.withCatalog(runner, typesWrittenIn(steps));
      await new ChangeSetWriter(context, new KyselyExecutor(context, runner), filters, progress).write({
        checks,
        steps,
      });
      save.beforeCommit();
      progress.isCommitting = true;
    });
  } catch (cause) {
    const error = await new SaveErrors(context, db, progress, save.changeSet.checks).errorFor(cause);
    if (error instanceof SaveError && error.reason === 'other') source.forgetCatalog();
    throw error;
  }
}

function typesWrittenIn(steps: readonly Write[][]): EntityType[] {
  const types = steps.map((step) => step[0]!.change.layout.type);
  for (const step of steps) {
    // Only a step of rows that require each other has several tables.
    if (step[0]!.cycle !== undefined) types.push(...new Set(step.map(({ change }) => change.layout.type)));
  }
  return types;
}
