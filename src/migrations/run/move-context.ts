import type { Action, AlterDialect, RunDialect } from '../../sql/alter/alter-dialect';
import { refuseLosses } from '../../sql/alter/live-schema';
import type { SchemaChange } from '../../sql/alter/schema-change';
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
export async function prepareChange(
  { connection, alter, runner, table }: MoveContext,
  change: SchemaChange,
): Promise<Action[]> {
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
