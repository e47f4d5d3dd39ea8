import type { EntityType } from '../../model/model';
import type { PendingSave, Write } from '../../tracking';
import type { ContextSource } from '../connection/context-source';
import { atomically } from '../connection/transactions';
import type { Database } from '../database';
import { SaveError } from '../errors';
import { ChangeSetWriter, type SaveProgress } from './change-set-writer';
import { SaveErrors } from './save-errors';

/** Writes the ordered steps of a save in one transaction. If it throws, the error is one for the user. */
export async function writeSteps(
  source: ContextSource,
  db: Database,
  save: PendingSave,
  steps: readonly Write[][],
): Promise<void> {
  const progress: SaveProgress = {};
  let context = source.current;
  try {
    // The catalog is read first, because on SQLite a transaction that starts with a read may be unable to write.
    context = await source.withCatalog(db.withoutPlugins(), steps.flatMap(typesOfStep));
    await atomically(context, db, async (executor) => {
      await new ChangeSetWriter(context, executor, progress).write(steps);
      save.beforeCommit();
      progress.isCommitting = true;
    });
  } catch (cause) {
    const error = await new SaveErrors(context, db, progress).errorFor(cause);
    if (error instanceof SaveError && error.reason === 'other') source.forgetCatalog();
    throw error;
  }
}

function typesOfStep(step: readonly Write[]): EntityType[] {
  const writes = step[0]!.cycle === undefined ? [step[0]!] : step;
  return [...new Set(writes.map(({ change }) => change.layout.type))];
}
