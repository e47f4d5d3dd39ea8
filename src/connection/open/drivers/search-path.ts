import { codeOf, reasonOf } from '../connection-error';
import type { PostgresAddress } from '../url/postgres-url';
import type { DriverOptions } from './driver-options';
import { withLocalSetting } from './local-setting';
import { connectedPool, selectRow, type Pg, type PgClient, type PgConfig, type PgPool } from './pg-pool';

// The URL's schema becomes the search path, so that the user's own SQL works in it too. `public` is not added: a table
// that is missing from the schema would be found there, and changed.

/** What two runs get if both create the schema at once. */
const ALREADY_EXISTS = ['42P06', '23505'];

/** A pooler may drop the settings of a log-in without a word. */
export async function checkStartupPath(client: PgClient): Promise<void> {
  if (!/search[_-]path/i.test(client.connectionParameters.options ?? '')) return;
  if (!['client', 'session'].includes(await sourceOfPath(client))) {
    throw new Error(
      'The search_path in options did not reach the server. Write schema=NAME, which works behind a pooler.',
    );
  }
}

/** Creates the first schema if that is wanted, and tells whether the connection's search path must be changed. */
export async function needsSearchPath(
  client: PgClient,
  schemas: readonly string[],
  { create }: DriverOptions,
): Promise<boolean> {
  const [first] = schemas;
  if (first === undefined) return false;
  const { usable } = await selectRow<{ usable: boolean | null }>(
    client,
    "SELECT (SELECT has_schema_privilege(oid, 'USAGE') FROM pg_namespace WHERE nspname = $1) AS usable",
    [first],
  );
  if (usable === false) throw new Error(`The user may not use the schema ${first}.`);
  if (usable === null && create) await createSchema(client, first);
  // A path that starts with these schemas is kept, as schema=public needs on a host that lists its extensions after it.
  const { fits } = await selectRow<{ fits: boolean }>(
    client,
    'SELECT (current_schemas(false))[1:cardinality($1::name[])] = $1::name[] AS fits',
    [schemas],
  );
  // Behind a pooler, another client may have left its own path in this one session.
  return !fits || (await sourceOfPath(client)) === 'session';
}

/** Sets the path at log-in. Poolers refuse or drop such a setting, and it is then set in each transaction instead. */
export async function poolWithSearchPath(
  pg: Pg,
  config: PgConfig,
  { schemas, isPooled }: PostgresAddress,
): Promise<PgPool> {
  const path = schemas.map(quote).join(',');
  if (!isPooled) {
    const { options = '' } = new pg.Client(config).connectionParameters;
    const setting = `-c search_path=${path.replace(/[\\\s]/g, '\\$&')}`;
    const withSetting = { ...config, options: `${options} ${setting}`.trim() };
    const [pool, source] = await connectedPool(pg, withSetting, sourceOfPath).catch(() => []);
    if (source === 'client') return pool;
    await pool?.end();
  }
  const Client = withLocalSetting(config.Client, `SET LOCAL search_path = ${path}`);
  const [pool] = await connectedPool(pg, { ...config, Client }, () => Promise.resolve());
  return pool;
}

async function createSchema(client: PgClient, name: string): Promise<void> {
  await client.query(`CREATE SCHEMA IF NOT EXISTS ${quote(name)}`).catch((error: unknown) => {
    if (!ALREADY_EXISTS.includes(codeOf(error))) {
      throw new Error(`The schema ${name} does not exist, and cannot be created: ${reasonOf(error)}`, {
        cause: error,
      });
    }
  });
}

/** `client` if the path was set at log-in, and `session` if a `SET` has changed it. */
async function sourceOfPath(client: PgClient): Promise<string> {
  return (
    await selectRow<{ source: string }>(client, "SELECT source FROM pg_settings WHERE name = 'search_path'")
  ).source;
}

function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}
