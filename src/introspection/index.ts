export type {
  DatabaseColumn,
  DatabaseForeignKey,
  DatabaseIndex,
  DatabaseSchema,
  DatabaseTable,
} from '../sql/catalog/database-schema';
export { valueOfConstant } from './constant-values';
export { queryRunnerOf, type Queryable } from './query-runner';
export { readSchema } from './read-schema';
export { TableFinder } from './table-finder';
export { sampleRows, type SampledTypes } from './sample-rows';
