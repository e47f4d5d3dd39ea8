import {
  Refusal,
  refuseLosses,
  type Action,
  type AlterDialect,
  type RunDialect,
  type SchemaChange,
} from '../../alter';
import { tableId } from '../../relational';
import type { KyselyConnection } from './connection';
import type { HistoryRow, HistoryTable } from './history-table';
import type { Move, Stage } from './moves';
import { refuseRowsInTheWay } from './preflight';

/** All that is needed to make one move. The connection holds the lock. */
export interface MoveContext {
  readonly connection: KyselyConnection;
  readonly alter: AlterDialect;
  readonly runner: RunDialect;
  readonly table: HistoryTable;
  readonly hasTable: boolean;
  readonly move: Move;
  readonly stages: readonly Stage[];
  /** The migration's row once it is applied. */
  readonly row: HistoryRow;
  /** Called before each statement or function. */
  announce(text: string): void;
}

/** Checks the rows, and writes the statements of a change for the database as it is. It changes nothing. */
export async function prepareChange(context: MoveContext, change: SchemaChange): Promise<Action[]> {
  const { connection, alter, runner, table } = context;
  await refuseExistingTables(context, change);
  await refuseRowsInTheWay(connection, change, alter);
  const schemas = change.tables.flatMap(({ from, to }) =>
    [from ?? [], to ?? []].flat().map(({ schema }) => schema),
  );
  connection.schemas = [...new Set([table.name.schema, ...schemas])];
  if (change.tables.every(({ from }) => !from)) return alter.actions(change, undefined);
  const live = await connection.readSchema();
  refuseLosses(change, live);
  return [
    ...alter.actions(change, live),
    ...((await runner.repairs?.(connection, change, live.schema)) ?? []),
  ];
}

async function refuseExistingTables(
  { connection, runner, move }: MoveContext,
  { tables }: SchemaChange,
): Promise<void> {
  const oldNames = new Set(tables.map(({ from }) => from && tableId(from).toLowerCase()));
  for (const { name } of tables.filter(({ from }) => !from)) {
    if (oldNames.has(tableId(name).toLowerCase()) || !(await runner.hasTable(connection, name))) continue;
    const advice =
      move.others.length === 0
        ? 'If the database has its tables already, run relata migrate baseline.'
        : 'Rename or drop that table first.';
    throw new Refusal(`It creates the table ${name.name}, which exists. ${advice}`);
  }
}
