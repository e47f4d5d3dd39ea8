import type { FailureReason } from '../sql';
import { hideFromLogs } from '../tracking';
import type { ValidationIssue } from '../validation';

/** Thrown by `save()`, before any SQL, when a new or changed entity breaks a rule. */
export class EntityValidationError extends Error {
  override readonly name = 'EntityValidationError';
  readonly code = 'invalid-entity';

  constructor(
    message: string,
    /** Every broken rule, as plain data. Each path starts at its entity. */
    readonly issues: readonly ValidationIssue[],
    /** The entity of each issue, at the same position. */
    readonly entities: readonly object[],
  ) {
    super(message);
    hideFromLogs(this, 'entities');
  }
}

/** Thrown by `save()` when a row was changed or deleted after it was loaded. Nothing is saved. */
export class ConcurrencyError extends Error {
  override readonly name = 'ConcurrencyError';
  readonly code = 'stale-row';

  constructor(
    message: string,
    /** The entities whose rows are stale. */
    readonly entities: readonly object[],
  ) {
    super(message);
    hideFromLogs(this, 'entities');
  }
}

/** Thrown by `save()` when the database refuses, or cannot be reached. `cause` is the driver's error. */
export class SaveError extends Error {
  override readonly name = 'SaveError';
  readonly reason: FailureReason;
  /** The properties whose values were refused, such as `email` or `address.city`. Empty if the database does not tell. */
  readonly properties: readonly string[];

  constructor(
    /** After `refused`, nothing was saved. After `commit-failed`, the rows may or may not have been saved. */
    readonly code: 'refused' | 'commit-failed',
    message: string,
    /** The entities of the statement that failed. */
    readonly entities: readonly object[],
    options?: ErrorOptions & { readonly reason?: FailureReason; readonly properties?: readonly string[] },
  ) {
    super(message, options);
    this.reason = options?.reason ?? 'other';
    this.properties = options?.properties ?? [];
    hideFromLogs(this, 'entities');
  }
}

/** Thrown when a query's options are wrong, `get` finds no row, the database fails the query, or a stored value is not of its property's type. */
export class QueryError extends Error {
  override readonly name = 'QueryError';
  /** For the code `failed`, why the database failed. `cause` is then the driver's error. */
  readonly reason: FailureReason | undefined;

  constructor(
    readonly code: 'invalid-query' | 'not-found' | 'unreadable-value' | 'failed',
    message: string,
    options?: ErrorOptions & { readonly reason?: FailureReason },
  ) {
    super(message, options);
    this.reason = options?.reason;
  }
}

export function invalidQuery(message: string): QueryError {
  return new QueryError('invalid-query', message);
}
