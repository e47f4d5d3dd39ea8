import type { Diagnostic, DiagnosticCode } from '../../model';
import type { Location } from '../locate';

/** The codes that only hints have. `docs/command-line.md` lists them. */
export type HintCode =
  'nullability-mismatch' | 'unchecked-values' | 'unmapped-navigation' | 'initialized-key';

/** One entry in the report of `relata check`. */
export interface Finding extends Omit<Diagnostic, 'code'>, Partial<Location> {
  readonly severity: 'error' | 'warning' | 'hint';
  readonly code: DiagnosticCode | HintCode;
}

export type Hint = Pick<Finding, 'code' | 'message'>;
