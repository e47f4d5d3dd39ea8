import { lineageOf, type EntityClass } from '../../util/entity-class';
import { upperFirst } from '../../util/text';
import { memberFacts, newTypeFacts, type MemberSettings, type TypeFacts } from '../facts/facts';
import type { Setting, Settings } from '../facts/setting';
import { maxLengthFromRule, rejectsMissingValue, typeFromRule } from './built-in-rules';
import { ownRulesOf, type Rule } from './rule-storage';

/**
 * The mapping facts that follow from the class-validator rules on this class itself, not on its base classes.
 */
export function ruleFactsOf(entityClass: EntityClass): TypeFacts | undefined {
  const rules = ownRulesOf(entityClass);
  if (rules.length === 0) return undefined;
  const facts = newTypeFacts();
  const conditions = lineageOf(entityClass).flatMap(ownRulesOf).filter(isCondition);
  for (const rule of rules) {
    if (typeof rule.propertyName !== 'string') continue;
    const settings = memberFacts(facts, rule.propertyName);
    if (alwaysApplies(rule)) applyRule(settings, rule);
  }
  // `@IsOptional` and `@ValidateIf` make a member optional, whether they come before or after the other
  // rules, or on a base class.
  for (const condition of conditions) {
    const settings = facts.members.get(condition.propertyName as string);
    if (settings) settings.isRequired = byRule(false, condition);
  }
  return facts;
}

function alwaysApplies(rule: Rule): boolean {
  return !rule.each && !rule.groups?.length && rule.validateIf === undefined;
}

/** `@IsOptional` or `@ValidateIf`. */
function isCondition(rule: Rule): boolean {
  return rule.type === 'conditionalValidation' && alwaysApplies(rule);
}

function applyRule(settings: Settings<MemberSettings>, rule: Rule): void {
  if (rejectsMissingValue(rule)) settings.isRequired ??= byRule(true, rule);

  const type = typeFromRule(rule);
  if (type === 'text' || type === 'number') settings.typeFamily = byRule(type, rule);
  else if (type !== undefined) settings.type = byRule(type, rule);

  const maxLength = maxLengthFromRule(rule);
  if (maxLength !== undefined && maxLength < (settings.maxLength?.value ?? Infinity)) {
    settings.maxLength = byRule(maxLength, rule);
  }
}

function byRule<T>(value: T, rule: Rule): Setting<T> {
  return { value, source: 'class-validator', reason: `@${upperFirst(rule.name ?? 'validateIf')}()` };
}
