import { queryRunnerOf, type QueryRunner } from '../connection';
import type { Introspector, SchemaChoice } from '../introspection';
import { diagnostic, ModelError } from '../model';
import type { DatabaseSchema, DialectName } from '../relational';
import { mysqlIntrospector } from './mysql';
import { postgresIntrospector } from './postgres';
import { dialectNamed } from './registry';
import { sqliteIntrospector } from './sqlite';

const INTROSPECTORS: Readonly<Partial<Record<DialectName, Introspector>>> = {
  sqlite: sqliteIntrospector,
  postgres: postgresIntrospector,
  mysql: mysqlIntrospector,
};

export function introspectorNamed(name: DialectName): Introspector {
  const { title } = dialectNamed(name);
  const introspector = INTROSPECTORS[name];
  if (introspector) return introspector;
  const message = `relata cannot read the schema of a ${title} database. It reads SQLite, PostgreSQL and MySQL.`;
  throw new ModelError([diagnostic('unsupported-by-database', undefined, undefined, message)]);
}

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
