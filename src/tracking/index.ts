// All that the store may use of tracking.
export type { EntityEntry, EntityState } from './entity-entry';
export { describeRow } from './errors/describe';
export { hideFromLogs, RelationshipError, TrackingError } from './errors/errors';
export type { LoadedRows, PrincipalMatch, StoredRow } from './fix-up/loaded-rows';
export type { Write } from './ordering/write';
export { copyNewPrincipalKeys, type ChangeSet, type RowChange } from './plan/change-set';
export type { PendingChange } from './plan/preview';
export type { Entry } from './state/entry';
export { keyInRow, keyOfValues, pick, type KeyValue } from './state/snapshot-value';
export { Tracker } from './tracker';
export type { PendingSave, UnitOfWork } from './unit-of-work';
