import type { AlterDialect } from '../alter/alter-dialect';
import type { DialectName } from '../relational/dialect';
import { mysqlAlter } from './mysql/alter/alter';
import { postgresAlter } from './postgres/alter/alter';
import { dialectNamed } from './registry';
import { sqliteAlter } from './sqlite/alter/alter';
import { sqlserverAlter } from './sqlserver/alter/alter';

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
