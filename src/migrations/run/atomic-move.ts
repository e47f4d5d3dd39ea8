import {
  mentions,
  Refusal,
  type Action,
  type AlterStatement,
  type ColumnChange,
  type Connection,
} from '../../alter';
import { tableId, type TableName } from '../../relational';
import { counted } from '../../util/text';
import { bulleted } from '../errors';
import { checkOutcome, problemsOf, type Outcome } from './check-outcome';
import type { MoveContext } from './move-context';
import type { ChangeStage, OwnStage, Stage } from './moves';
import { isNamedIn, prepareChange, type PreparedChange } from './prepare-change';

/**
 * Makes a move inside the transaction that the caller has begun, on a database that can roll back any statement. If it
 * leaves indexes to build after the commit, the migration is recorded as unfinished, and they are returned.
 */
export async function moveAtomically(context: MoveContext): Promise<AlterStatement[]> {
  const { connection, table, move, row, stages } = context;
  const countBrokenLinks = stages.some(mayBreakLinks) ? context.runner.brokenLinks : undefined;
  const brokenBefore = await countBrokenLinks?.(connection);
  const outcomes = new Map<PreparedChange, Outcome>();
  for (const stage of stages) {
    if (stage.kind === 'change') await runChange(context, stage, outcomes);
    else await runOwnStep(context, stage);
  }
  if (brokenBefore) refuseNewBrokenLinks(brokenBefore, await countBrokenLinks!(connection));
  const problems = await problemsOf(context, outcomes);
  if (problems.length > 0) {
    throw new Refusal(
      `It would not leave the database as planned:${bulleted(problems)}\nChange or drop those things yourself, in steps before and after the planned ones.`,
    );
  }

  if (!context.hasTable) for (const sql of table.create()) await connection.run(sql);
  const indexes = [...outcomes.keys()].flatMap(({ actions }) => actions.filter(isOnlineIndex));
  const progress =
    indexes.length > 0
      ? { direction: move.direction, stage: stages.length, statement: 0, begun: '' }
      : undefined;
  await connection.run(move.direction === 'up' ? table.insert({ ...row, progress }) : table.delete(row.name));
  if (progress) await connection.run(table.update(row.name, { statements: { [stages.length]: indexes } }));
  return indexes;
}

function isOnlineIndex(action: Action): action is AlterStatement {
  return action.kind !== 'procedure' && action.onlineIndex !== undefined;
}

/** The checks before a change cover the model's foreign keys. They cannot cover the user's own steps, or other tables' keys. */
function mayBreakLinks(stage: Stage): boolean {
  if (stage.kind !== 'change') return true;
  const changesKey = ({ from, to, remap }: ColumnChange): boolean =>
    to.property.isKey && from !== undefined && (from.type !== to.type || remap !== undefined);
  return stage.change.tables.some(
    ({ deletedRows, columns }) => deletedRows !== undefined || columns.some(changesKey),
  );
}

async function runChange(
  context: MoveContext,
  stage: ChangeStage,
  outcomes: Map<PreparedChange, Outcome>,
): Promise<void> {
  const { connection, runner, stages, move } = context;
  const announcing: Connection = {
    query: (sql) => connection.query(sql),
    readSchema: () => connection.readSchema(),
    run(sql) {
      context.announce(sql);
      return connection.run(sql);
    },
  };
  const isLast = stage === stages.at(-1);
  const deferAgain = await runner.checkAtOnce?.(connection);
  // A later step may need the index, or rename its table.
  const isOnline =
    context.isOnline && isLast && move.direction === 'up' && runner.onlineIndexes !== undefined;
  const [firstHalf] = outcomes.keys();
  const prepared = await prepareChange(context, stage, { isOnline, postponed: firstHalf?.postponed });
  for (const action of prepared.actions) {
    if (action.kind === 'procedure') await action.run(announcing);
    else if (!action.onlineIndex) await announcing.run(action.sql);
  }
  outcomes.set(prepared, await checkOutcome(context, prepared, (sql) => announcing.run(sql)));
  await prepared.hideRows?.();
  if (!isLast) await deferAgain?.();
}

/** A step sees every row of the tables that its SQL names. A function sees those of all the model's tables. */
async function runOwnStep(context: MoveContext, stage: OwnStage): Promise<void> {
  const { connection, runner, stages } = context;
  const modelled = stages
    .flatMap((each) => (each.kind === 'change' ? each.change.tables : []))
    .flatMap(({ from, name }) => [from ?? name, name].map(tableId));
  const isRead = (table: TableName): boolean =>
    stage.kind === 'function'
      ? modelled.includes(tableId(table))
      : isNamedIn(stage.sql, table) && !mentions(stage.sql, 'security');
  const hideRows = await runner.revealRows?.(connection, isRead, false);
  context.announce(stage.kind === 'sql' ? stage.sql : stage.name);
  await (stage.kind === 'sql' ? connection.run(stage.sql) : stage.run(connection.forFunctionStep()));
  await hideRows?.();
}

function refuseNewBrokenLinks(before: ReadonlyMap<string, number>, after: ReadonlyMap<string, number>): void {
  const totalOf = (counts: ReadonlyMap<string, number>): number =>
    [...counts.values()].reduce((sum, count) => sum + count, 0);
  const added = totalOf(after) - totalOf(before);
  if (added <= 0) return;
  const tables = [...after].filter(([name, count]) => count > (before.get(name) ?? 0)).map(([name]) => name);
  throw new Refusal(
    `It would leave ${counted(added, 'row')} of ${tables.join(', ')} with no matching principal. ` +
      'Foreign keys do not cascade during a migration on this database, so delete the dependents too.',
  );
}
