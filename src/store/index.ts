export type { EntityEntry, EntityState } from '../tracking/entity-entry';
export { RelationshipError, TrackingError } from '../tracking/errors/errors';
export type { PendingChange } from '../tracking/plan/preview';
export { Tracker } from '../tracking/tracker';
export type { Database } from './database';
export { ConcurrencyError, EntityValidationError, QueryError, SaveError } from './errors';
export type * from './query/query-types';
export { Session, type SaveResult, type TransactionOptions } from './session';
export { Store, type ColumnSelection, type StoreOptions } from './store';
