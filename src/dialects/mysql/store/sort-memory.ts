import type { FailedQuery } from '../../../sql';
import type { MysqlServer } from '../schema/server';

const OUT_OF_SORT_MEMORY = 1038;

/** In bytes. A larger buffer is asked for only by the queries that need it, because each connection has its own. */
const LARGER_BUFFERS = [2 ** 24, 2 ** 28, 2 ** 32 - 1];

/**
 * MySQL sorts whole JSON values, and whole texts that it orders by, in a buffer that has 256 kB by default. It fails
 * the query if a row does not fit. The failure does not end a transaction.
 */
export function withMoreSortMemory(
  server: MysqlServer,
  { sql, error, attempts }: FailedQuery,
): string | undefined {
  const size = error.errno === OUT_OF_SORT_MEMORY ? LARGER_BUFFERS[attempts - 1] : undefined;
  return size === undefined ? undefined : server.withSetting(sql, `sort_buffer_size = ${size}`);
}
