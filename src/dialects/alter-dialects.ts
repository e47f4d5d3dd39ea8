import type { AlterDialect } from '../alter';
import type { DialectName } from '../relational';
import { mysqlAlter } from './mysql';
import { postgresAlter } from './postgres';
import { dialectNamed } from './registry';
import { sqliteAlter } from './sqlite';
import { sqlserverAlter } from './sqlserver';

// Only migrations import this file, so `relata/sql` and `relata/store` do not load these.
const ALTER_DIALECTS: Readonly<Record<DialectName, AlterDialect>> = {
  sqlite: sqliteAlter,
  postgres: postgresAlter,
  mysql: mysqlAlter,
  sqlserver: sqlserverAlter,
};

export function alterDialectNamed(name: DialectName): AlterDialect {
  // It throws for a name that is not known.
  dialectNamed(name);
  return ALTER_DIALECTS[name];
}
