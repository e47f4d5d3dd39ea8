import { codeOf, openDatabase, reasonOf, type OpenedDatabase } from '../../connection';
import { UsageError } from '../outcome';

export type Connection = OpenedDatabase;

export interface ConnectionOptions {
  readonly url?: string;
  /** Whether to make a SQLite file, or the PostgreSQL schema that the URL names, if it does not exist. */
  readonly createFile?: boolean;
  readonly readOnly?: boolean;
}

/** Connects, does the work and disconnects. A driver's own error becomes a `UsageError`. */
export async function withDatabase<T>(
  { url, createFile, readOnly }: ConnectionOptions,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  if (!url) throw new UsageError('Name the database with --url or --env-file, or in DATABASE_URL.');
  const connection = await openDatabase({ url, create: createFile, readOnly });
  try {
    return await work(connection);
  } catch (error) {
    throw isDriverError(error)
      ? new UsageError(`A statement failed on ${connection.label}: ${reasonOf(error)}`)
      : error;
  } finally {
    await connection.db.destroy().catch(() => {});
  }
}

/** The drivers' codes are in capitals, such as `42P01` and `ER_NO_SUCH_TABLE`. relata's own are in lower case. */
function isDriverError(error: unknown): boolean {
  return /^(?!ERR_(?!SQLITE))[A-Z\d_]+$/.test(codeOf(error));
}
