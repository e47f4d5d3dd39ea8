import {
  principalsOf,
  Refusal,
  touchedTables,
  type Connection,
  type LockOptions,
  type RunDialect,
  type SchemaChange,
  type TableLock,
} from '../../../alter';
import { hasMessage, StatementFailure } from '../../../connection';
import { quoteTable, type TableName } from '../../../relational';
import { mysql } from '../schema/dialect';
import { readCatalog, readRoutines, showCreateTable } from './catalog';
import { md5 } from './md5';

const text = (value: string): string => mysql.literal('string', value);
const schemaOf = ({ schema }: TableName): string => (schema === undefined ? 'DATABASE()' : text(schema));

/** Outside strict mode, a narrower column cuts its values. Without the second mode, a new identity renumbers a key of 0. */
export const STRICT_SESSION =
  "SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO'), " +
  "foreign_key_checks = 1, time_zone = '+00:00', autocommit = 1";

const SECONDS_PER_WAIT = 60;

/** Every release must take the same lock. Its name has an MD5 hash, which MySQL 9.6 no longer has a function for. */
function lockNameOf(schema: string | null): string {
  if (schema === null) throw new Refusal('The connection has no database. Check that the URL names one.');
  return text(`relata_${md5(schema)}`);
}

/** The lock belongs to the connection, so the server frees it when the process dies and its statement has ended. */
async function lock(connection: Connection, name: string, options: LockOptions): Promise<void> {
  for (let seconds = 0; ; seconds = SECONDS_PER_WAIT) {
    const [{ taken } = {}] = await connection.query(`SELECT GET_LOCK(${name}, ${seconds}) AS taken`);
    if (taken === null) throw new Refusal('The server did not give the migration lock. Run it again.');
    if (Number(taken) === 1) return;
    options.onWait();
  }
}

async function definitionOf(connection: Connection, table: TableName): Promise<string> {
  return (await hasTable(connection, table)) ? showCreateTable(connection, table) : '';
}

async function hasTable(connection: Connection, table: TableName): Promise<boolean> {
  const where = `table_schema = ${schemaOf(table)} AND table_name = ${text(table.name)}`;
  return (await connection.query(`SELECT 1 FROM information_schema.tables WHERE ${where}`)).length > 0;
}

async function allDefinitions(connection: Connection): Promise<string> {
  const objects = await connection.query(
    `SELECT table_name AS name, table_type AS kind, '' AS body FROM information_schema.tables WHERE table_schema = DATABASE()
     UNION ALL SELECT trigger_name, 'trigger', action_statement FROM information_schema.triggers WHERE trigger_schema = DATABASE()
     UNION ALL SELECT routine_name, 'routine', routine_definition FROM information_schema.routines WHERE routine_schema = DATABASE()
     ORDER BY 2, 1`,
  );
  const definitions: unknown[] = [objects];
  for (const { name, kind } of objects) {
    if (kind === 'BASE TABLE') {
      definitions.push(await definitionOf(connection, { schema: undefined, name: name as string }));
    }
  }
  return JSON.stringify(definitions);
}

/** `START TRANSACTION` would give the locks up, so autocommit is turned off in its place. */
async function hold(connection: Connection, locks: readonly TableLock[]): Promise<void> {
  await connection.run('UNLOCK TABLES');
  await connection.run(`SET SESSION autocommit = ${locks.length > 0 ? 0 : 1}`);
  const items: string[] = [];
  for (const lock of locks) {
    // A run that goes on after an interruption may have dropped a table already.
    if (!(await hasTable(connection, lock))) continue;
    items.push(
      `${quoteTable(lock, mysql.quote)} ${lock.alias === undefined ? 'WRITE' : `AS ${mysql.quote(lock.alias)} READ`}`,
    );
  }
  if (items.length > 0) await connection.run(`LOCK TABLES ${items.join(', ')}`);
}

const ACCESS_DENIED = [1044, 1142];

/** It gives the locks up at once. They only show that no long transaction will stop the migration halfway. */
async function lockTables(connection: Connection, change: SchemaChange): Promise<void> {
  const { added, dropped } = principalsOf(change);
  const tables = new Set([...touchedTables(change).keys(), ...added, ...dropped]);
  try {
    await hold(
      connection,
      [...tables].map(({ from }) => from!),
    );
  } catch (error) {
    // Most changes need no LOCK TABLES privilege.
    const cause = error instanceof StatementFailure ? error.driverError : undefined;
    if (!hasMessage(cause) || !ACCESS_DENIED.includes(cause.errno as number)) throw error;
  } finally {
    await hold(connection, []).catch(() => undefined);
  }
}

const SETTINGS = [
  'sql_mode',
  'foreign_key_checks',
  'time_zone',
  'autocommit',
  'lock_wait_timeout',
  'innodb_lock_wait_timeout',
];
const LONGEST_TIMEOUT = 365 * 24 * 60 * 60;
const LOCK_FAILURES = [1205, 1213];

function limitWaits(connection: Connection, milliseconds: number): Promise<void> {
  const seconds = Math.min(Math.ceil(milliseconds / 1000), LONGEST_TIMEOUT);
  return connection.run(`SET SESSION lock_wait_timeout = ${seconds}, innodb_lock_wait_timeout = ${seconds}`);
}

async function open(connection: Connection, options: LockOptions): Promise<() => Promise<void>> {
  const [before] = await connection.query(
    `SELECT ${schemaOf(options.table)} AS place, ${SETTINGS.map((name) => `@@${name} AS ${name}`).join(', ')}`,
  );
  const name = lockNameOf(before!.place as string | null);
  const valueOf = (setting: string): string | number =>
    ['sql_mode', 'time_zone'].includes(setting) ? text(before![setting] as string) : Number(before![setting]);
  const close = async (): Promise<void> => {
    await connection.query(`SELECT RELEASE_LOCK(${name})`);
    await connection.run(
      `SET SESSION ${SETTINGS.map((setting) => `${setting} = ${valueOf(setting)}`).join(', ')}`,
    );
  };
  try {
    await lock(connection, name, options);
    await connection.run(STRICT_SESSION);
    await limitWaits(connection, options.timeout);
  } catch (error) {
    await close().catch(() => undefined);
    throw error;
  }
  return close;
}

export const mysqlRunner: RunDialect = {
  open,
  begin: () => Promise.resolve(),
  async outsideTransaction(connection, { timeout }, work) {
    await limitWaits(connection, Infinity);
    await work();
    await limitWaits(connection, timeout);
  },
  isLockFailure: ({ errno }) => LOCK_FAILURES.includes(errno as number),
  hasTable,
  lockTables,
  readCatalog,
  readRoutines,
  stepwise: {
    hold,
    async definitionsOf(connection, tables) {
      if (!tables) return allDefinitions(connection);
      const definitions: string[] = [];
      for (const table of tables) definitions.push(await definitionOf(connection, table));
      return JSON.stringify(definitions);
    },
  },
};
