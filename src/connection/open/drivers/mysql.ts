import { connect, isIP, type Socket } from 'node:net';
import type { MysqlAddress } from '../url/mysql-url';
import type { DriverOptions } from './driver-options';
import { connectWithTls, type TlsOptions } from './tls-attempts';
import { serverDriver } from './user-packages';

/** What is used of mysql2. */
interface Mysql2 {
  createPool(config: object): MysqlPool & { readonly pool?: MysqlPool };
}

interface MysqlPool {
  on(event: 'connection', listener: (connection: MysqlConnection) => void): unknown;
  getConnection(callback: (error: Error | null, connection: MysqlConnection) => void): void;
  end(callback: () => void): void;
}

interface MysqlConnection {
  on(event: 'error', listener: () => void): unknown;
  release(): void;
}

const DEFAULT_PORT = 3306;

/** Gives a pool that has made its first connection. */
export async function openMysqlPool(address: MysqlAddress, options: DriverOptions): Promise<MysqlPool> {
  const mysql2 = await serverDriver<Mysql2>(options.driver, 'mysql2', 'createPool');
  return connectWithTls(address.tls, (tls) =>
    connectedPool(mysql2, {
      ...address.driverOptions,
      ...address.login,
      ...tlsConfigOf(address, tls),
      socketPath: address.socketPath,
      connectTimeout: address.connectTimeout,
      connectionLimit: options.poolSize ?? address.poolSize,
    }),
  );
}

function tlsConfigOf({ tls, tlsProfile, login, socketPath }: MysqlAddress, options: TlsOptions): object {
  if (!options) return {};
  if (tlsProfile) return { ssl: tlsProfile };
  if (tls.verify !== 'full') return { ssl: options };
  const { host = '', port = DEFAULT_PORT } = login;
  const stream = isIP(host) && !socketPath ? () => socketNamedAfter(host, port) : undefined;
  return { ssl: { ...options, verifyIdentity: true }, stream };
}

/**
 * mysql2 does not tell Node which IP address the certificate must name, so Node would check it for `localhost`.
 * Node also looks for the name in the socket's `_host`.
 */
function socketNamedAfter(ipAddress: string, port: number): Socket {
  return Object.assign(connect({ host: ipAddress, port, noDelay: true, keepAlive: true }), {
    _host: ipAddress,
  });
}

async function connectedPool(mysql2: Mysql2, config: object): Promise<MysqlPool> {
  const made = mysql2.createPool(config);
  // Kysely would wait for ever on the pool of mysql2/promise, which wraps the one that Kysely needs.
  const pool = made.pool ?? made;
  // The pool listens only for a connection's first error, and a second would end the process.
  pool.on('connection', (connection) => connection.on('error', () => {}));
  try {
    await new Promise<void>((resolve, reject) =>
      pool.getConnection((error, connection) => (error ? reject(error) : resolve(connection.release()))),
    );
    return pool;
  } catch (error) {
    pool.end(() => {});
    throw error;
  }
}
