export { verifySchema, type Finding, type FindingCode, type VerifyOptions } from './verify';
export { MigrationError, type MigrationErrorCode } from './errors';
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
} from './migration';
export { planMigration, type PlanOptions } from './plan/plan-migration';
export { migrate, type MigrateOptions } from './run/migrate';
export type { MigrateResult, MigrationProgress } from './run/runner';
export type { Snapshot } from './snapshot/snapshot';
