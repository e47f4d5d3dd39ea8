/** What is used of pg. */
export interface Pg {
  readonly Pool: new (config: PgConfig) => PgPool;
  readonly Client: PgClientClass;
}

export interface PgConfig {
  readonly Client: PgClientClass;
  /** The settings that are sent at log-in, such as `-c search_path=shop`. */
  readonly options?: string;
  readonly [option: string]: unknown;
}

export type PgClientClass = new (config: object) => PgClient;

export interface PgClient {
  /** Emits each message from the server. */
  readonly connection: {
    readonly stream: { destroy(error: Error): void };
    on<Message>(event: string, listener: (message: Message) => void): unknown;
    removeAllListeners(event: string): unknown;
  };
  /** The config, with the defaults that pg takes from variables such as `PGSSLMODE`. */
  readonly connectionParameters: { readonly ssl: unknown; readonly options?: string };
  readonly enableChannelBinding?: boolean;
  on(event: 'error', listener: () => void): unknown;
  query(sql: string, values?: readonly unknown[]): Promise<PgResult>;
}

export interface PgResult {
  readonly command: string;
  readonly rows: readonly unknown[];
}

export interface PgPool {
  on(event: 'error' | 'connect', listener: (client: PgClient) => void): unknown;
  connect(): Promise<PgClient & { release(): void }>;
  end(): Promise<void>;
}

/** Makes a pool and runs `use` on its first connection. If either fails, the pool is closed. */
export async function connectedPool<T>(
  pg: Pg,
  config: PgConfig,
  use: (client: PgClient) => Promise<T>,
): Promise<[PgPool, T]> {
  const pool = new pg.Pool(config);
  // With no listener, pg ends the process when a connection is lost. The running statement reports it anyway.
  const ignore = (): void => {};
  pool.on('error', ignore);
  pool.on('connect', (client) => client.on('error', ignore));
  try {
    const client = await pool.connect();
    return [pool, await use(client).finally(() => client.release())];
  } catch (error) {
    await pool.end();
    throw error;
  }
}

export async function selectRow<Row>(
  client: PgClient,
  sql: string,
  values?: readonly unknown[],
): Promise<Row> {
  return (await client.query(sql, values)).rows[0] as Row;
}
