import type { PropertyRule } from '../../model';
import { append } from '../../util/collections';
import { lineageOf, type EntityClass } from '../../util/entity-class';
import { nameOfRule, ownRulesOf, type Rule } from './rule-storage';

/** The class-validator rules of a class and its base classes, by the name of their member. */
export function rulesByMemberOf(entityClass: EntityClass): ReadonlyMap<unknown, readonly PropertyRule[]> {
  const own = ownRulesOf(entityClass);
  // As in class-validator, a member's own rules replace the inherited ones of the same type.
  const isReplaced = (rule: Rule): boolean =>
    own.some(({ propertyName, type }) => propertyName === rule.propertyName && type === rule.type);
  const inherited = lineageOf(entityClass).slice(0, -1).flatMap(ownRulesOf);
  const byMember = new Map<unknown, PropertyRule[]>();
  for (const rule of [...own, ...inherited.filter((each) => !isReplaced(each))]) {
    append(byMember, rule.propertyName, describeRule(rule));
  }
  return byMember;
}

function describeRule(rule: Rule): PropertyRule {
  const { constraints = [], each, groups = [], always, validateIf } = rule;
  return {
    name: nameOfRule(rule),
    constraints,
    ...(each && { each }),
    ...(groups.length > 0 && !always && { groups }),
    ...(validateIf !== undefined && { isConditional: true }),
  };
}
