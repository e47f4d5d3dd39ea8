import { verifySchema } from '../../verify';
import { EXIT, print } from '../outcome';
import type { ProjectOptions } from '../project';
import { withModel } from '../with-model';
import { withDatabase } from './connection';
import { findingsText, hasErrors } from './findings-text';

export interface VerifyCommandOptions extends ProjectOptions {
  readonly url?: string;
  readonly json?: boolean;
  readonly strict?: boolean;
}

export function verify(path: string | undefined, options: VerifyCommandOptions): Promise<number> {
  return withModel(path, options, async (model) => {
    const findings = await withDatabase({ url: options.url, readOnly: true }, ({ db, dialect }) =>
      verifySchema({ model, db, dialect }),
    );
    print(options.json ? JSON.stringify(findings, null, 2) : findingsText(findings));
    return hasErrors(findings) || (options.strict && findings.length > 0) ? EXIT.problems : EXIT.success;
  });
}
