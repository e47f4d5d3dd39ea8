// The store imports tracking only through this file.
export type { EntityEntry, EntityState } from './entity-entry';
export { hideFromLogs, RelationshipError, TrackingError } from './errors/errors';
export { ObjectBuilder } from './objects/create-objects';
export type { LoadedRows, PrincipalMatch, StoredRow } from './fix-up/loaded-rows';
export { ObjectEditor } from './fix-up/object-editor';
export type { Write } from './ordering/write';
export type { PendingSave } from './pending-save';
export { copyNewPrincipalKeys, type ChangeSet, type RowChange } from './plan/change-set';
export { describeRow, type PendingChange } from './plan/preview';
export { isVersionedOwner } from './plan/row-version';
export type { Entry } from './state/entry';
export { keyInRow, keyOfValues, pick, type KeyValue } from './state/snapshot-value';
export { Tracker } from './tracker';
export type { LinkArgument, UnitOfWork } from './unit-of-work';
