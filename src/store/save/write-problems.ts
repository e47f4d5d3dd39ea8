import type { EntityType } from '../../model';
import type { FailureReason } from '../../sql';
import type { RowChange } from '../../tracking';

// Thrown inside a save's transaction, to roll it back. Each becomes one of the public errors afterwards.

/** A statement matched fewer rows than it has. Which of them are stale can be found out only after the rollback. */
export class RowsNotMatched extends Error {}

/** Rows that were found to be stale before anything was written. */
export class StaleRows extends Error {
  constructor(readonly changes: readonly RowChange[]) {
    super();
  }
}

/** A statement matched more rows than it has, because the model's key is not unique in the table. */
export class TooManyRows extends Error {
  constructor(readonly type: EntityType) {
    super();
  }
}

/** The database gave no error, but the outcome is wrong. The message follows "could not insert Post 7:". */
export class WrongOutcome extends Error {
  constructor(
    message: string,
    readonly change: RowChange,
    readonly properties: readonly string[] = [],
    readonly reason: FailureReason = 'other',
  ) {
    super(message);
  }
}
