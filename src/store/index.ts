export type { EntityEntry, EntityState } from '../tracking';
export { RelationshipError, TrackingError } from '../tracking';
export type { PendingChange } from '../tracking';
export { Tracker } from '../tracking';
export type { Database } from './database';
export { ConcurrencyError, EntityValidationError, QueryError, SaveError } from './errors';
export type * from './query/query-types';
export { Session, type SaveResult, type TransactionOptions } from './session';
export { Store, type ColumnSelection, type StoreOptions } from './store';
