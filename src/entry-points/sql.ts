export type { DialectName } from '../relational/dialect';
export { schemaSql } from '../dialects/registry';
