import { diagnostic, ModelError } from '../model/diagnostic';
import type { DialectName } from '../relational/dialect';
import type { QueryDialect } from '../sql/query-dialect';
import { mysqlQueries } from './mysql/store/queries';
import { postgresQueries } from './postgres/store/queries';
import { dialectNamed } from './registry';
import { sqliteQueries } from './sqlite/store/queries';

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
