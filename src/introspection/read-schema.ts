import type { DatabaseSchema } from '../sql/catalog/database-schema';
import type { SchemaChoice } from '../sql/catalog/introspector';
import type { DialectName } from '../sql/dialect';
import { introspectorNamed } from '../sql/dialects/introspectors';
import { queryRunnerOf, type Queryable } from './query-runner';

export interface ReadSchemaOptions {
  readonly db: Queryable;
  readonly dialect: DialectName;
  /** By default, the connection's own schema. */
  readonly schemas?: SchemaChoice;
}

/** Reads the tables and views of a database. It only reads, with a few queries however many tables there are. */
export function readSchema({
  db,
  dialect,
  schemas = [undefined],
}: ReadSchemaOptions): Promise<DatabaseSchema> {
  return introspectorNamed(dialect).readSchema(queryRunnerOf(db), schemas);
}
