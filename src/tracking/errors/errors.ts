/**
 * Thrown, before any SQL, when the tracked objects break a relationship. `docs/errors.md` lists the codes.
 */
export class RelationshipError extends Error {
  override readonly name = 'RelationshipError';

  constructor(
    readonly code:
      | 'conflicting-edits'
      | 'severed-required'
      | 'principal-deleted'
      | 'identifying-move'
      | 'shared-owned-object'
      | 'cycle',
    message: string,
    /** The objects that the message names. */
    readonly entities: readonly object[],
  ) {
    super(message);
    hideFromLogs(this, 'entities');
  }
}

/** Thrown when an object cannot be tracked as it is. `docs/errors.md` lists the codes. */
export class TrackingError extends Error {
  override readonly name = 'TrackingError';

  constructor(
    readonly code:
      | 'not-an-entity'
      | 'not-tracked'
      | 'missing-key'
      | 'duplicate-key'
      | 'changed-key'
      | 'undecorated-member'
      | 'read-only-navigation'
      | 'read-only-property'
      | 'unloadable-entity'
      | 'ambiguous-owned-objects'
      | 'wrong-discriminator'
      | 'unknown-token',
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Makes a member non-enumerable. Entities lead to large graphs with cycles and private values, which loggers must not print. */
export function hideFromLogs(holder: object, member: string): void {
  Object.defineProperty(holder, member, { enumerable: false });
}
