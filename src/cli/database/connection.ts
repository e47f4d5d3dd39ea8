import {
  ConnectionError,
  createKysely,
  parseDatabaseUrl,
  type DatabaseAddress,
  type FileOptions,
  type OwnDatabase,
} from '../../connection';
import type { StoreDialectName } from '../../relational';
import { isObject } from '../../util/type-guards';
import { UsageError } from '../outcome';

export interface Connection {
  /** A Kysely instance, of the version that the user's project has. */
  readonly db: OwnDatabase;
  readonly dialect: StoreDialectName;
  /** Names the database in messages. It has no password. */
  readonly label: string;
}

export interface ConnectionOptions extends FileOptions {
  /** By default, `DATABASE_URL`. */
  readonly url?: string;
}

/** Connects, does the work and disconnects. A failure to connect, or a driver's own error, is a `UsageError`. */
export async function withDatabase<T>(
  options: ConnectionOptions,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  const address = parseDatabaseUrl(options.url);
  const { dialect, label } = address;
  const db = await connect(address, options);
  try {
    return await work({ db, dialect, label });
  } catch (error) {
    throw isDriverError(error) ? new UsageError(`A statement failed on ${label}: ${reasonOf(error)}`) : error;
  } finally {
    await db.destroy().catch(() => {});
  }
}

async function connect(address: DatabaseAddress, options: FileOptions): Promise<OwnDatabase> {
  let db: OwnDatabase | undefined;
  try {
    db = await createKysely(address, options);
    await db.connection().execute(() => Promise.resolve());
    return db;
  } catch (error) {
    await db?.destroy().catch(() => {});
    throw error instanceof ConnectionError
      ? error
      : new UsageError(`Cannot connect to ${address.label}: ${reasonOf(error)}`);
  }
}

/** The drivers' codes are in capitals, such as `42P01` and `ER_NO_SUCH_TABLE`. relata's own are in lower case. */
function isDriverError(error: unknown): boolean {
  const { code } = (isObject(error) ? error : {}) as { code?: unknown };
  return typeof code === 'string' && /^(?!ERR_(?!SQLITE))[A-Z\d_]+$/.test(code);
}

/** Only the message is shown, because an error's other members may hold the URL. */
function reasonOf(error: unknown): string {
  const { message, code } = error as { message?: string; code?: string };
  // Node's error for a refused connection to several addresses has only a code.
  return (message || code || String(error)).split('\n')[0]!;
}
