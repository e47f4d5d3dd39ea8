import type { AlterDialect, LockOptions, RunDialect } from '../../alter';
import type { Introspector } from '../../introspection';
import type { KyselyConnection } from './connection';
import type { HistoryRow, HistoryTable } from './history-table';
import type { NextMove, Stage } from './moves';

/** All that is needed to make one move. The connection holds the lock. */
export interface MoveContext {
  readonly connection: KyselyConnection;
  readonly alter: AlterDialect;
  readonly runner: RunDialect;
  readonly introspector: Introspector;
  readonly lock: LockOptions;
  readonly isOnline: boolean;
  readonly table: HistoryTable;
  readonly hasTable: boolean;
  readonly move: NextMove;
  readonly stages: readonly Stage[];
  /** The migration's row once it is applied. */
  readonly row: HistoryRow;
  /** Called before each statement or function. */
  announce(text: string): void;
  readonly warn: (message: string) => void;
}
