import { Refusal, type Connection, type LockOptions, type RunDialect } from '../../../alter';
import { quoteTable, type TableName } from '../../../relational';
import { mysql } from '../schema/dialect';
import { repairDependents } from './dependents';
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
  if (!(await mysqlRunner.hasTable(connection, table))) return '';
  const [row] = await connection.query(`SHOW CREATE TABLE ${quoteTable(table, mysql.quote)}`);
  // The next key changes with each insert.
  return String(Object.values(row!)[1]).replace(/ AUTO_INCREMENT=\d+/, '');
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

export const mysqlRunner: RunDialect = {
  async open(connection, options) {
    const [before] = await connection.query(
      `SELECT ${schemaOf(options.table)} AS place, @@sql_mode AS mode, @@foreign_key_checks AS checks, @@time_zone AS zone, @@autocommit AS commits`,
    );
    const { place, mode, checks, zone, commits } = before!;
    const name = lockNameOf(place as string | null);
    const close = async (): Promise<void> => {
      await connection.query(`SELECT RELEASE_LOCK(${name})`);
      await connection.run(
        `SET SESSION sql_mode = ${text(mode as string)}, foreign_key_checks = ${Number(checks)}, time_zone = ${text(zone as string)}, autocommit = ${Number(commits)}`,
      );
    };
    try {
      await lock(connection, name, options);
      await connection.run(STRICT_SESSION);
    } catch (error) {
      await close().catch(() => undefined);
      throw error;
    }
    return close;
  },

  begin: () => Promise.resolve(),

  async hasTable(connection, table) {
    const where = `table_schema = ${schemaOf(table)} AND table_name = ${text(table.name)}`;
    return (await connection.query(`SELECT 1 FROM information_schema.tables WHERE ${where}`)).length > 0;
  },

  async definitionsOf(connection, tables) {
    if (!tables) return allDefinitions(connection);
    const definitions: string[] = [];
    for (const table of tables) definitions.push(await definitionOf(connection, table));
    return JSON.stringify(definitions);
  },

  repairs: repairDependents,
};
