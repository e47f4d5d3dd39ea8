import { ClassRules, type PendingViolation } from './class-rules';
import { pathTo, type ValidationIssue, type ValidationOptions, type Violation } from './issue';
import { checkModelRules, membersThatMayBeMissing, type ValidationTarget } from './model-rules';

export interface TargetIssues<S extends ValidationTarget> {
  readonly checked: S;
  readonly issues: ValidationIssue[];
}

interface TargetViolations<S> {
  readonly checked: S;
  readonly byClass: PendingViolation[];
  readonly byModel: Violation[];
}

/** Returns the targets that break a rule, with their issues. Asynchronous rules are not run. */
export function checkTargets<S extends ValidationTarget>(
  targets: Iterable<S>,
  options: ValidationOptions,
): TargetIssues<S>[] {
  const reports = report(targets, new ClassRules(options.groups, false));
  return reports.map(({ checked, byClass, byModel }) => toIssues(checked, byClass as Violation[], byModel));
}

export async function checkTargetsAsync<S extends ValidationTarget>(
  targets: Iterable<S>,
  options: ValidationOptions,
): Promise<TargetIssues<S>[]> {
  const settle = async ({ checked, byClass, byModel }: TargetViolations<S>): Promise<TargetIssues<S>> => {
    const violations = await Promise.all(byClass.map(async (violation) => violation));
    return toIssues(
      checked,
      violations.filter((violation) => violation !== undefined),
      byModel,
    );
  };
  const results = await Promise.all(report(targets, new ClassRules(options.groups, true)).map(settle));
  return results.filter(({ issues }) => issues.length > 0);
}

function report<S extends ValidationTarget>(
  targets: Iterable<S>,
  classRules: ClassRules,
): TargetViolations<S>[] {
  const reports: TargetViolations<S>[] = [];
  for (const checked of targets) {
    const mayBeMissing = membersThatMayBeMissing(checked);
    const byClass = classRules.check(checked.type, checked.entity, mayBeMissing);
    const byModel = checkModelRules(checked, mayBeMissing);
    if (byClass.length > 0 || byModel.length > 0) reports.push({ checked, byClass, byModel });
  }
  return reports;
}

/**
 * If a class-validator rule fails for a member, the model's rules for that member are not reported. They were
 * often derived from the same rule.
 */
function toIssues<S extends ValidationTarget>(
  checked: S,
  byClass: readonly Violation[],
  byModel: readonly Violation[],
): TargetIssues<S> {
  const unreported = byModel.filter(
    ({ member }) => !byClass.some((violation) => violation.member === member),
  );
  const issues = [...byClass, ...unreported].map(({ member, within = '', rule, message }) => ({
    path: pathTo(checked.path, member) + within,
    entity: checked.type.name,
    member,
    rule,
    message,
  }));
  return { checked, issues };
}
