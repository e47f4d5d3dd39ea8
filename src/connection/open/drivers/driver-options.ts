export interface DriverOptions {
  /**
   * The imported module of the driver: pg, mysql2, better-sqlite3, libsql or `node:sqlite`. By default, it is loaded
   * from the user's project, which a bundler cannot follow.
   */
  readonly driver?: object;
  /** The most connections to a server. It wins over the URL's `connection_limit`. SQLite always has one. */
  readonly poolSize?: number;
  /** Whether to make a SQLite file, or the PostgreSQL schema that the URL names, if it does not exist. */
  readonly create?: boolean;
  /** Whether to open a SQLite file only for reading. */
  readonly readOnly?: boolean;
}
