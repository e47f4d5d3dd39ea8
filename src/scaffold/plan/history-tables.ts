import type { DatabaseTable } from '../../relational';
import { isSameSet, isSubset } from '../../util/collections';

/** Only a migration tool would choose one of these names. They are in lower case. */
const TOOL_NAMES = new Set(
  `__diesel_schema_migrations __drizzle_migrations __efmigrationshistory __efmigrationslock __migrationhistory
  _prisma_migrations _sqlx_migrations adonis_schema adonis_schema_versions alembic_version ar_internal_metadata
  atlas_schema_revisions databasechangelog databasechangeloghistory databasechangeloglock django_migrations
  doctrine_migration_versions flyway_schema_history goose_db_version gorp_migrations knex_migrations knex_migrations_lock
  kysely_migration kysely_migration_lock mikro_orm_migrations pgmigrations phinxlog refinery_schema_history
  schema_migrations seaql_migrations sequelizedata sequelizemeta typeorm_metadata typeorm_migrations`.split(
    /\s+/,
  ),
);

/** An application may have a table with one of these names too, so its columns decide. */
const COMMON_NAMES = new Set(['migrations', 'data_migrations', 'schema_version', 'schema_info']);

/** All the columns of such a table in TypeORM, in Laravel, in db-migrate, and in Rails or Sequel. */
const TOOL_COLUMNS = [
  ['id', 'timestamp', 'name'],
  ['id', 'migration', 'batch'],
  ['id', 'name', 'run_on'],
  ['version'],
];

/** Some columns of relata's own table and of Flyway's, which mark those tables under any name. */
const TELLING_COLUMNS = [
  ['position', 'checksum', 'code_checksum', 'applied_at', 'progress'],
  ['installed_rank', 'script', 'checksum', 'installed_by', 'execution_time'],
];

/** Whether a migration tool keeps its own records in the table. */
export function isHistoryTable(table: DatabaseTable): boolean {
  const name = table.name.toLowerCase();
  const columns = table.columns.map((column) => column.name.toLowerCase());
  return (
    TOOL_NAMES.has(name) ||
    (COMMON_NAMES.has(name) && TOOL_COLUMNS.some((each) => isSameSet(each, columns))) ||
    TELLING_COLUMNS.some((each) => isSubset(each, columns))
  );
}
