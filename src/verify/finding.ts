/** Names a kind of difference between a model and a database. Codes never change; `docs/verifying.md` lists them. */
export type FindingCode =
  | 'missing-table'
  | 'unusable-table'
  | 'missing-column'
  | 'extra-column'
  | 'type-mismatch'
  | 'nullability-mismatch'
  | 'default-mismatch'
  | 'generation-mismatch'
  | 'collation-mismatch'
  | 'comment-mismatch'
  | 'primary-key-mismatch'
  | 'missing-unique-index'
  | 'extra-unique-index'
  | 'missing-index'
  | 'missing-foreign-key'
  | 'extra-foreign-key'
  | 'delete-rule-mismatch'
  | 'update-rule-mismatch'
  | 'deferral-mismatch'
  | 'missing-check'
  | 'extra-check'
  | 'check-mismatch';

/** One difference between a model and a database. */
export interface Finding {
  /** An `error` would make a load or a save fail or go wrong. A `warning` is a harmless difference. */
  readonly severity: 'error' | 'warning';
  readonly code: FindingCode;
  /** Present if the table is not in the connection's default schema. */
  readonly schema?: string;
  readonly table: string;
  /** Present if the finding is about one column. */
  readonly column?: string;
  /** What differs, and what to do about it. */
  readonly message: string;
}
