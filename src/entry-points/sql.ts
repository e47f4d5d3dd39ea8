export type { DialectName } from '../sql/dialect';
export { schemaSql } from '../sql/schema-sql';
