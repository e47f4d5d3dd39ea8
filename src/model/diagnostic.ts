import { counted } from '../util/text';

/** Names a kind of problem with a model. Codes never change; `docs/errors.md` lists them. */
export type DiagnosticCode =
  | 'ambiguous-dependent'
  | 'ambiguous-foreign-key'
  | 'ambiguous-join'
  | 'ambiguous-key'
  | 'ambiguous-navigations'
  | 'conflicting-relationships'
  | 'conflicting-settings'
  | 'duplicate-column'
  | 'duplicate-constraint'
  | 'duplicate-discriminator'
  | 'duplicate-entity-name'
  | 'duplicate-table'
  | 'foreign-key-mismatch'
  | 'function-as-default'
  | 'invalid-argument'
  | 'invalid-inheritance'
  | 'invalid-inverse'
  | 'invalid-keyless-type'
  | 'invalid-ownership'
  | 'invalid-seed'
  | 'misplaced-decorator'
  | 'missing-key'
  | 'no-entities'
  | 'numbered-join-entity'
  | 'numbered-shadow-key'
  | 'optional-has-no-effect'
  | 'suspicious-shadow-key'
  | 'type-mismatch'
  | 'undefined-class'
  | 'unknown-entity'
  | 'unknown-member'
  | 'wrong-member-kind'
  | 'unknown-type'
  | 'name-too-long'
  | 'cascade-paths'
  | 'unsupported-by-database';

/** One problem with a model. */
export interface Diagnostic {
  readonly code: DiagnosticCode;
  /** The name of the entity type, or `undefined` for a problem with the model as a whole. */
  readonly entity: string | undefined;
  /** The name of the member, or `undefined` for a problem with the class as a whole. */
  readonly member: string | undefined;
  /** What is wrong, and what to write instead. */
  readonly message: string;
}

/**
 * Thrown when a model cannot be built, or cannot be used in the way that was asked.
 *
 * @example
 * ```ts
 * try {
 *   buildModel();
 * } catch (error) {
 *   if (error instanceof ModelError) console.table(error.diagnostics);
 * }
 * ```
 */
export class ModelError extends Error {
  override readonly name = 'ModelError';
  /** Every problem that was found, except those that are only consequences of another. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    const lines = diagnostics.map(({ code, message }) => `- [${code}] ${message}`);
    super(`The model has ${counted(diagnostics.length, 'problem')}:\n${lines.join('\n')}`);
    this.diagnostics = Object.freeze([...diagnostics]);
  }
}

export function diagnostic(
  code: DiagnosticCode,
  entity: string | undefined,
  member: string | undefined,
  message: string,
): Diagnostic {
  return Object.freeze({ code, entity, member, message });
}

/**
 * Whether `strict` turns a warning into an error. Two warnings are exempt: a program that only reads, or that
 * has its own schema, can work despite them, and `strict` accepted such programs before these warnings existed.
 */
export function isErrorWhenStrict({ code }: Diagnostic): boolean {
  return code !== 'function-as-default' && code !== 'type-mismatch';
}
