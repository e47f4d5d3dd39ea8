import { ClassRules, type PendingFinding } from './class-rules';
import { pathTo, type Finding, type ValidationIssue, type ValidationOptions } from './issue';
import { checkModelRules, membersThatMayBeMissing, type Subject } from './model-rules';

export interface SubjectIssues<S extends Subject> {
  readonly subject: S;
  readonly issues: ValidationIssue[];
}

interface Report<S> {
  readonly subject: S;
  readonly byClass: PendingFinding[];
  readonly byModel: Finding[];
}

/** Returns the targets that break a rule, with their issues. Asynchronous rules are not run. */
export function checkSubjects<S extends Subject>(
  subjects: Iterable<S>,
  options: ValidationOptions,
): SubjectIssues<S>[] {
  const reports = report(subjects, new ClassRules(options.groups, false));
  return reports.map(({ subject, byClass, byModel }) => toIssues(subject, byClass as Finding[], byModel));
}

export async function checkSubjectsAsync<S extends Subject>(
  subjects: Iterable<S>,
  options: ValidationOptions,
): Promise<SubjectIssues<S>[]> {
  const settle = async ({ subject, byClass, byModel }: Report<S>): Promise<SubjectIssues<S>> => {
    const findings = await Promise.all(byClass.map(async (finding) => finding));
    return toIssues(
      subject,
      findings.filter((finding) => finding !== undefined),
      byModel,
    );
  };
  const results = await Promise.all(report(subjects, new ClassRules(options.groups, true)).map(settle));
  return results.filter(({ issues }) => issues.length > 0);
}

function report<S extends Subject>(subjects: Iterable<S>, classRules: ClassRules): Report<S>[] {
  const reports: Report<S>[] = [];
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
function toIssues<S extends Subject>(
  subject: S,
  byClass: readonly Finding[],
  byModel: readonly Finding[],
): SubjectIssues<S> {
  const unreported = byModel.filter(({ member }) => !byClass.some((finding) => finding.member === member));
  const issues = [...byClass, ...unreported].map(({ member, within = '', rule, message }) => ({
    path: pathTo(subject.path, member) + within,
    entity: subject.type.name,
    member,
    rule,
    message,
  }));
  return { subject, issues };
}
