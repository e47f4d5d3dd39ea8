/**
 * A Kysely instance or transaction, of any database type. This lists only the members that the store needs, so
 * that Kysely's ESM and CommonJS builds both fit, and a program that uses only `Tracker` needs neither.
 */
export interface Database {
  readonly isTransaction: boolean;
  withoutPlugins(): Database;
  executeQuery(query: never): Promise<unknown>;
  transaction(): { execute<T>(work: (transaction: Database) => Promise<T>): Promise<T> };
}
