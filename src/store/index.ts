export type { EntityEntry, EntityState } from '../tracking';
export { RelationshipError, TrackingError } from '../tracking';
export type { PendingChange } from '../tracking';
export { Tracker } from '../tracking';
export type { FailureReason } from '../sql/statements/failure';
export type { Database } from '../common/database';
export { ConcurrencyError, EntityValidationError, QueryError, SaveError } from './errors';
export type * from './links/link-types';
export type * from './merge/merge-types';
export { includeFor } from './query/include-for';
export { queryFilter, type QueryFilter } from './query/query-filters';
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
} from './query/types/options';
export type { ReadResult } from './query/types/read-result';
export type { CollectionFilter, Direction, Filter, OrderBy, TextFilter, Where } from './query/types/where';
export { Session, type SaveResult, type SessionOptions, type TransactionOptions } from './session';
export { Store, type ColumnSelection, type StoreOptions } from './store';
