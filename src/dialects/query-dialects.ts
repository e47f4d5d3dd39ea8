import { diagnostic, ModelError } from '../model';
import type { DialectName } from '../relational';
import type { QueryDialect } from '../sql';
import { mysqlQueries } from './mysql';
import { postgresQueries } from './postgres';
import { dialectNamed } from './registry';
import { sqliteQueries } from './sqlite';

const QUERY_DIALECTS: Readonly<Partial<Record<DialectName, QueryDialect>>> = {
  sqlite: sqliteQueries,
  postgres: postgresQueries,
  mysql: mysqlQueries,
};

export const STORE_DIALECT_NAMES = Object.keys(QUERY_DIALECTS) as DialectName[];

export function queryDialectNamed(name: DialectName): QueryDialect {
  const { title } = dialectNamed(name);
  const dialect = QUERY_DIALECTS[name];
  if (dialect) return dialect;
  const message = `The store does not run on ${title}. Use schemaSql() from relata/sql for its schema.`;
  throw new ModelError([diagnostic('unsupported-by-database', undefined, undefined, message)]);
}
