import { ClassRules, type PendingViolation } from './class-rules';
import { pathTo, type Violation, type ValidationIssue, type ValidationOptions } from './issue';
import { checkModelRules, membersThatMayBeMissing, type ValidationTarget } from './model-rules';

export interface TargetIssues<S extends ValidationTarget> {
  readonly subject: S;
  readonly issues: ValidationIssue[];
}

interface TargetViolations<S> {
  readonly subject: S;
  readonly byClass: PendingViolation[];
  readonly byModel: Violation[];
}

/** Returns the targets that break a rule, with their issues. Asynchronous rules are not run. */
export function checkSubjects<S extends ValidationTarget>(
  subjects: Iterable<S>,
  options: ValidationOptions,
): TargetIssues<S>[] {
  const reports = report(subjects, new ClassRules(options.groups, false));
  return reports.map(({ subject, byClass, byModel }) => toIssues(subject, byClass as Violation[], byModel));
}

export async function checkSubjectsAsync<S extends ValidationTarget>(
  subjects: Iterable<S>,
  options: ValidationOptions,
): Promise<TargetIssues<S>[]> {
  const settle = async ({ subject, byClass, byModel }: TargetViolations<S>): Promise<TargetIssues<S>> => {
    const violations = await Promise.all(byClass.map(async (violation) => violation));
    return toIssues(
      subject,
      violations.filter((violation) => violation !== undefined),
      byModel,
    );
  };
  const results = await Promise.all(report(subjects, new ClassRules(options.groups, true)).map(settle));
  return results.filter(({ issues }) => issues.length > 0);
}

function report<S extends ValidationTarget>(
  subjects: Iterable<S>,
  classRules: ClassRules,
): TargetViolations<S>[] {
  const reports: TargetViolations<S>[] = [];
  for (const subject of subjects) {
    const mayBeMissing = membersThatMayBeMissing(subject);
    const byClass = classRules.check(subject.type, subject.entity, mayBeMissing);
    const byModel = checkModelRules(subject, mayBeMissing);
    if (byClass.length > 0 || byModel.length > 0) reports.push({ subject, byClass, byModel });
  }
  return reports;
}

/**
 * If a class-validator rule fails for a member, the model's rules for that member are not reported. They were
 * often derived from the same rule.
 */
function toIssues<S extends ValidationTarget>(
  subject: S,
  byClass: readonly Violation[],
  byModel: readonly Violation[],
): TargetIssues<S> {
  const unreported = byModel.filter(
    ({ member }) => !byClass.some((violation) => violation.member === member),
  );
  const issues = [...byClass, ...unreported].map(({ member, within = '', rule, message }) => ({
    path: pathTo(subject.path, member) + within,
    entity: subject.type.name,
    member,
    rule,
    message,
  }));
  return { subject, issues };
}
