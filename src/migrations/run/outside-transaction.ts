import type { AlterStatement } from '../../alter';
import type { MoveContext } from './move-context';

/** Builds the indexes that a migration left, while the application goes on writing. With `abandon`, it gives them up. */
export async function finishIndexes(
  context: MoveContext,
  indexes: readonly AlterStatement[],
  way: 'build' | 'abandon',
): Promise<void> {
  const { connection, runner, table, row, lock } = context;
  await runner.outsideTransaction(connection, lock, async () => {
    for (const index of indexes) {
      if (way === 'build') context.announce(index.sql);
      await runner.onlineIndexes![way](connection, index);
    }
  });
  await connection.run(table.update(row.name, { progress: undefined, statements: undefined }));
}

/** Runs a step with `transaction: false`. Nothing is recorded until all of it has run, so an interruption starts it again. */
export async function moveOutsideTransaction(context: MoveContext): Promise<void> {
  const { connection, runner, table, row, move, lock } = context;
  await runner.outsideTransaction(connection, lock, async () => {
    for (const stage of context.stages.filter((each) => each.kind === 'sql')) {
      context.announce(stage.sql);
      await connection.run(stage.sql);
    }
  });
  // On SQLite the lock was free meanwhile, so another run may have recorded the migration.
  const rows = await table.read(connection);
  if (!rows) for (const sql of table.create()) await connection.run(sql);
  if (move.direction === 'down') await connection.run(table.delete(row.name));
  else if (!rows?.some(({ name }) => name === row.name)) await connection.run(table.insert(row));
}
