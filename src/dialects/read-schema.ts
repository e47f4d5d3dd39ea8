import { queryRunnerOf, type QueryRunner } from '../connection/kysely-bridge';
import type { SchemaChoice } from '../introspection/introspector';
import type { DatabaseSchema } from '../relational/database-schema';
import type { DialectName } from '../relational/dialect';
import { introspectorNamed } from './introspectors';

export interface ReadSchemaOptions {
  readonly db: QueryRunner;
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
