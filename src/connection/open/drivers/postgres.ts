import { isObject } from '../../../util/type-guards';
import type { PostgresAddress, ServerRole } from '../url/postgres-url';
import type { Tls } from '../url/tls';
import { requiringChannelBinding } from './channel-binding';
import type { DriverOptions } from './driver-options';
import { connectedPool, selectRow, type Pg, type PgClient, type PgConfig, type PgPool } from './pg-pool';
import { checkStartupPath, needsSearchPath, poolWithSearchPath } from './search-path';
import { connectWithTls, type TlsOptions } from './tls-attempts';
import { serverDriver } from './user-packages';

const ROLE_TESTS: Readonly<Record<ServerRole, string>> = {
  'read-write': "current_setting('transaction_read_only') = 'off'",
  'read-only': "current_setting('transaction_read_only') = 'on'",
  primary: 'NOT pg_is_in_recovery()',
  standby: 'pg_is_in_recovery()',
};

/** Gives a pool that has made its first connection. */
export async function openPostgresPool(address: PostgresAddress, options: DriverOptions): Promise<PgPool> {
  const pg = await serverDriver<Pg>(options.driver, 'pg', 'Client');
  const base = configOf(pg, address, options);
  const tls = tlsWithDefault(address.tls, () => new pg.Client(base).connectionParameters.ssl);
  return connectWithTls(tls, async (tlsOptions) => {
    const config = { ...base, ssl: sslOf(tls, tlsOptions) };
    const [pool, needsPath] = await connectedPool(pg, config, async (client) => {
      await checkStartupPath(client);
      return needsSearchPath(client, address.schemas, options);
    });
    if (!needsPath) return pool;
    await pool.end();
    return poolWithSearchPath(pg, config, address);
  });
}

/** If the URL does not say whether to use TLS, pg's own default may ask for it, as it does with `PGSSLMODE`. */
function tlsWithDefault(tls: Tls, defaultOfPg: () => unknown): Tls {
  const ssl = tls.decidedBy === undefined && defaultOfPg();
  if (!ssl) return tls;
  const options: Tls['options'] = { ...(isObject(ssl) ? ssl : {}), ...tls.options };
  return { ...tls, options, mode: 'require', verify: options.rejectUnauthorized === false ? 'none' : 'full' };
}

function configOf(pg: Pg, address: PostgresAddress, { poolSize }: DriverOptions): PgConfig {
  const { serverRole } = address;
  return {
    ...address.driverOptions,
    ...address.login,
    Client: address.requiresChannelBinding ? requiringChannelBinding(pg.Client) : pg.Client,
    max: poolSize ?? address.poolSize,
    connectionTimeoutMillis: address.connectTimeout,
    // The pool calls this for each new connection. After a failover, the same address may lead to a standby.
    verify:
      serverRole &&
      ((client: PgClient, done: (error?: unknown) => void) =>
        void checkRole(client, serverRole).then(done, done)),
  };
}

function sslOf(tls: Tls, options: TlsOptions): TlsOptions {
  // Anyone can get a certificate from a public authority, so the host's name is skipped only for the URL's own authority.
  const skipsName = options && tls.verify === 'ca' && options.ca !== undefined;
  return skipsName ? { ...options, checkServerIdentity: () => undefined } : options;
}

async function checkRole(client: PgClient, role: ServerRole): Promise<void> {
  const { fits } = await selectRow<{ fits: boolean }>(client, `SELECT ${ROLE_TESTS[role]} AS fits`);
  if (!fits) throw new Error(`The URL's target_session_attrs asks for a ${role} server, which this is not.`);
}
