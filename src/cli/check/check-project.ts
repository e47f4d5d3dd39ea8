import { isErrorWhenStrict, type Model } from '../../model';
import type { DialectName } from '../../relational';
import { isModelError } from '../outcome';
import type { Project } from '../project';
import { located } from '../report';
import { databaseProblems } from './database-problems';
import type { Finding } from './findings';
import { TypeHints } from './type-hints';

export interface CheckOptions {
  readonly strict?: boolean;
  readonly dialect?: DialectName;
}

/** Everything that `relata check` reports: errors, then warnings, then hints. */
export async function checkProject(project: Project, { strict, dialect }: CheckOptions): Promise<Finding[]> {
  const { module } = project;
  let model: Model;
  try {
    model = await project.model();
  } catch (error) {
    if (!isModelError(error)) throw error;
    return located(module, 'error', error.diagnostics);
  }

  const types = new TypeHints(project, model);
  const database = await databaseProblems(module, model, dialect);
  const escalated = strict ? model.warnings.filter(isErrorWhenStrict) : [];
  const problems = [
    ...located(module, 'error', [
      ...database.errors.map((error) => types.withExactAdvice(error)),
      ...escalated,
    ]),
    ...located(
      module,
      'warning',
      model.warnings.filter((warning) => !escalated.includes(warning)),
    ),
  ];
  // A hint about a member that already has a problem would only repeat it, or distract from it. The exception
  // is an initialized key, which is often the cause of the problem.
  const placeOf = ({ entity, member }: Finding): string => `${entity}.${member}`;
  const reported = new Set(problems.map(placeOf));
  const hints = [...located(module, 'hint', database.hints), ...types.all()];
  const isNew = (hint: Finding): boolean => hint.code === 'initialized-key' || !reported.has(placeOf(hint));
  return [...problems, ...hints.filter(isNew)];
}
