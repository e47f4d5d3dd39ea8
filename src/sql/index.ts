export type { DialectName } from './dialect';
export { schemaSql } from './schema-sql';
