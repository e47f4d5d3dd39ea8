export type { Finding, FindingCode } from '../verify/finding';
export { verifySchema, type VerifyOptions } from '../verify/verify-schema';
export { MigrationError, type MigrationErrorCode } from '../migrations/errors';
export type {
  Answer,
  BlockedRows,
  CustomStep,
  DialectSql,
  FunctionStep,
  Migration,
  MigrationDatabase,
  PlannedStep,
  Question,
  SqlStep,
  Step,
} from '../migrations/migration';
export { planMigration, type PlanOptions } from '../migrations/plan/plan-migration';
export { migrate } from '../migrations/run/migrate';
export type { MigrateOptions, MigrateResult, MigrationProgress } from '../migrations/run/run-options';
export type { Snapshot } from '../migrations/snapshot/snapshot';
