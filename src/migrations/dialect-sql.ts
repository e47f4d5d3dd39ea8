import type { DialectName } from '../relational';
import { isPlainObject } from '../util/type-guards';
import { MigrationError } from './errors';
import type { DialectSql } from './migration';

/** The SQL for one database. `title` starts the error's sentence. */
export function sqlFor<Sql>(sql: DialectSql<Sql>, dialect: DialectName, title: string): Sql {
  const chosen = isPlainObject(sql) ? (sql as Record<string, Sql | undefined>)[dialect] : sql;
  if (chosen !== undefined) return chosen;
  throw new MigrationError(
    'invalid-migration',
    `${title} has no SQL for ${dialect}. Add it. In a step, write ${dialect}: [] if there is nothing to run.`,
  );
}
