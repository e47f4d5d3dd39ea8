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
export { migrate, type MigrateOptions } from '../migrations/run/migrate';
export type { MigrateResult, MigrationProgress } from '../migrations/run/runner';
export type { Snapshot } from '../migrations/snapshot/snapshot';
