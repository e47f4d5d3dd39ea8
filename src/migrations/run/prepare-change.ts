import {
  fitToDatabase,
  LiveSchema,
  mentions,
  postponedRules,
  principalsOf,
  Refusal,
  refuseLosses,
  rowChecksOf,
  touchedTables,
  type Action,
  type PostponedRule,
  type RowChecks,
  type SchemaChange,
  type TableChange,
  type Target,
  type Touch,
} from '../../alter';
import { tableId, type TableName } from '../../relational';
import type { MoveContext } from './move-context';
import type { ChangeStage } from './moves';
import { refuseRowsInTheWay } from './preflight';
import { warnOfSideEffects } from './side-effects';

/** A change, fitted to the database and checked against its rows. */
export interface PreparedChange {
  readonly planned: SchemaChange;
  readonly change: SchemaChange;
  /** It has no `live` if the change has nothing to do with the tables that are there. */
  readonly target: Target;
  /** For a first half, what the second half must know. */
  readonly postponed?: readonly PostponedRule[] | undefined;
  readonly actions: readonly Action[];
  /** Lets row-level security hide rows again. */
  readonly hideRows?: (() => Promise<void>) | undefined;
}

/** Locks the tables, checks their rows, and writes the statements of a change for the database as it is. It changes nothing. */
export async function prepareChange(
  context: MoveContext,
  { change: planned, whole }: ChangeStage,
  given: Omit<Target, 'live'>,
): Promise<PreparedChange> {
  const { connection, alter, runner, lock } = context;
  await refuseExistingTables(context, planned);
  const touched = touchedTables(planned);
  const hasNewTables = planned.tables.some(({ from }) => !from);
  if (planned.tables.every(({ from }) => !from) || (touched.size === 0 && !hasNewTables)) {
    return { planned, change: planned, target: {}, actions: alter.actions(planned, {}) };
  }

  await runner.lockTables?.(connection, planned, given, lock);
  const live = await readLiveSchema(context, planned, 'from');
  const change = fitToDatabase(planned, live, alter);
  refuseLosses(change, live);
  const target = { ...given, live };
  const actions = alter.actions(change, target);
  const checks = rowChecksOf(change, alter);
  const hideRows = await runner.revealRows?.(connection, readTablesOf(change, checks, touched), true);
  await refuseRowsInTheWay(connection, checks);
  await warnOfSideEffects(context, change, live);
  const postponed = whole && postponedRules(whole, planned, live, alter);
  return { planned, change, target, postponed, actions, hideRows };
}

/** Reads all tables, and the details of those that the change touches, under their old names or their new ones. */
export async function readLiveSchema(
  { connection, runner, table }: MoveContext,
  change: SchemaChange,
  side: 'from' | 'to',
): Promise<LiveSchema> {
  const schemas = change.tables.flatMap(({ from, to }) =>
    [from ?? [], to ?? []].flat().map(({ schema }) => schema),
  );
  connection.schemas = [...new Set([table.name.schema, ...schemas])];
  const all = await connection.readSchema();
  const tables = [...touchedTables(change).keys()].flatMap(
    (each) => (each[side] && all.find(each[side])) ?? [],
  );
  return new LiveSchema(all.schema, await runner.readCatalog(connection, tables, all));
}

/** Says whether the change reads a table's rows: to check them, to copy them, or in the SQL of a fill. */
function readTablesOf(
  change: SchemaChange,
  { checks }: RowChecks,
  touched: ReadonlyMap<TableChange, Touch>,
): (table: TableName) => boolean {
  const altered = [...touched]
    .filter(([, touch]) => touch !== 'new indexes')
    .map(([{ from }]) => tableId(from!));
  const fills = change.tables.flatMap(({ columns }) => columns.flatMap(({ fill }) => fill?.value ?? []));
  const { added } = principalsOf(change);
  const copiesKeys = change.tables.some(({ columns }) => columns.some(({ copy }) => copy?.reads));
  const principals = copiesKeys ? [...added].map(({ from }) => tableId(from!)) : [];
  const sql = [...checks.map(({ rows }) => rows), ...fills].join(' ');
  return (table) => [...altered, ...principals].includes(tableId(table)) || isNamedIn(sql, table);
}

/** A name with no schema before it can only mean a table that the connection finds by itself. */
export function isNamedIn(sql: string, { schema, name }: TableName): boolean {
  return mentions(sql, name) && (schema === undefined || mentions(sql, schema));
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
