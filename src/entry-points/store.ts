export type { EntityEntry, EntityState } from '../tracking/entity-entry';
export { RelationshipError, TrackingError } from '../tracking/errors/errors';
export type { PendingChange } from '../tracking/plan/preview';
export { Tracker } from '../tracking/tracker';
export type { FailureReason } from '../sql/failure';
export type { Database } from '../connection/database';
export { ConcurrencyError, EntityValidationError, QueryError, SaveError } from '../store/errors';
export type * from '../store/links/link-types';
export type * from '../store/merge/merge-types';
export { includeFor } from '../store/query/include-for';
export { queryFilter, type QueryFilter } from '../store/query/query-filters';
export type {
  CountOptions,
  Counts,
  FindManyOptions,
  FindOptions,
  Include,
  IncludePath,
  KeyPart,
  NavigationOf,
  ReadInclude,
  ReadOptions,
  SelectionOptions,
  StreamOptions,
} from '../store/query/types/options';
export type { ReadResult } from '../store/query/types/read-result';
export type { SqlFragment, SqlFunction, SqlRow, SqlTemplate } from '../store/query/types/user-sql';
export type {
  CollectionFilter,
  Direction,
  Filter,
  OrderBy,
  TextFilter,
  Where,
} from '../store/query/types/where';
export { Session, type SaveResult, type SessionOptions, type TransactionOptions } from '../store/session';
export { Store, type ColumnSelection, type StoreOptions } from '../store/store';
