import type { Introspector } from '../introspection/introspector';
import { diagnostic, ModelError } from '../model/diagnostic';
import type { DialectName } from '../relational/dialect';
import { mysqlIntrospector } from './mysql/introspect/introspector';
import { postgresIntrospector } from './postgres/introspect/introspector';
import { dialectNamed } from './registry';
import { sqliteIntrospector } from './sqlite/introspect/introspector';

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
