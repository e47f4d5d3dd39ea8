import { Refusal, type Connection } from '../../alter';
import { counted } from '../../util/text';
import { prepareChange, type MoveContext } from './move-context';

/** Makes a move inside the transaction that the caller has begun, on a database that can roll back any statement. */
export async function moveAtomically(context: MoveContext): Promise<void> {
  const { connection, table, move, row } = context;
  const announcing: Connection = {
    query: (sql) => connection.query(sql),
    readSchema: () => connection.readSchema(),
    run(sql) {
      context.announce(sql);
      return connection.run(sql);
    },
  };
  // The planned steps were checked beforehand. A step of the user's own can only be checked afterwards.
  const countBrokenLinks = context.stages.some(({ kind }) => kind !== 'change')
    ? context.runner.brokenLinks
    : undefined;
  const brokenBefore = await countBrokenLinks?.(connection);

  for (const stage of context.stages) {
    if (stage.kind === 'sql') await announcing.run(stage.sql);
    else if (stage.kind === 'function') {
      context.announce(stage.name);
      await stage.run(connection.forFunctionStep());
    } else {
      for (const action of await prepareChange(context, stage.change)) {
        await (action.kind !== 'procedure' ? announcing.run(action.sql) : action.run(announcing));
      }
    }
  }
  if (brokenBefore) refuseNewBrokenLinks(brokenBefore, await countBrokenLinks!(connection));
  if (!context.hasTable) for (const sql of table.create()) await connection.run(sql);
  await connection.run(move.direction === 'up' ? table.insert(row) : table.delete(row.name));
}

function refuseNewBrokenLinks(before: ReadonlyMap<string, number>, after: ReadonlyMap<string, number>): void {
  const totalOf = (counts: ReadonlyMap<string, number>): number =>
    [...counts.values()].reduce((sum, count) => sum + count, 0);
  const added = totalOf(after) - totalOf(before);
  if (added <= 0) return;
  const tables = [...after].filter(([name, count]) => count > (before.get(name) ?? 0)).map(([name]) => name);
  throw new Refusal(
    `Your steps leave ${counted(added, 'row')} of ${tables.join(', ')} with no matching principal. ` +
      'Foreign keys do not cascade during a migration on this database, so delete the dependents too.',
  );
}
