import type { MetadataStorage, ValidationArguments, ValidationError } from 'class-validator';
import { ownRulesOf } from '../declare';
import type { EntityType } from '../model';
import { getOrAdd, groupBy } from '../util/collections';
import { isClass, type EntityClass } from '../util/entity-class';
import { readMember } from '../util/members';
import { isCollection, isMissing, isObject } from '../util/type-guards';
import { classValidator } from './class-validator';
import type { Violation } from './issue';

type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];
type Constraint = ReturnType<MetadataStorage['getTargetValidatorConstraints']>[number];
type RulesByMember = ReadonlyMap<string, readonly Rule[]>;

/** A finding, or the promise of one from an asynchronous rule. */
export type PendingViolation = Violation | Promise<Violation | undefined>;

/**
 * Runs class-validator's rules on one object at a time. Its own `validate` cannot be used for entities: it
 * scans every class on each call, and follows `@ValidateNested` around a cycle until the stack overflows.
 */
export class ClassRules {
  readonly #rulesByClass = new Map<EntityClass, RulesByMember>();

  constructor(
    private readonly groups: readonly string[] | undefined,
    private readonly runsAsyncRules: boolean,
  ) {}

  /** `mayBeMissing` names the members whose rules are skipped while they have no value. */
  check(type: EntityType, entity: object, mayBeMissing: ReadonlySet<string>): PendingViolation[] {
    if (!type.class) return [];
    const violations: PendingViolation[] = [];
    for (const [member, rules] of getOrAdd(this.#rulesByClass, type.class, (entityClass) =>
      this.#rulesOf(entityClass),
    )) {
      const value = readMember(entity, member);
      if (isMissing(value) && mayBeMissing.has(member)) continue;
      if (!rules.every((rule) => isMet(rule, entity, value))) continue;
      for (const rule of rules) violations.push(...this.#run(rule, type, entity, value));
    }
    return violations;
  }

  #rulesOf(entityClass: EntityClass): RulesByMember {
    return this.groups ? findRules(entityClass, [...this.groups]) : ungroupedRulesOf(entityClass);
  }

  #run(rule: Rule, type: EntityType, entity: object, value: unknown): PendingViolation[] {
    const member = rule.propertyName;
    if (rule.type === classValidator().ValidationTypes.NESTED_VALIDATION) {
      const isNavigation = type.findNavigation(member) ?? type.findSkipNavigation(member);
      return isNavigation ? [] : this.#checkNestedValue(member, value);
    }
    if (rule.validateIf && !rule.validateIf(entity, value)) return [];
    const args = {
      targetName: type.name,
      property: member,
      object: entity,
      value,
      constraints: rule.constraints,
    };
    return classValidator()
      .getMetadataStorage()
      .getTargetValidatorConstraints(rule.constraintCls)
      .filter((constraint) => this.runsAsyncRules || !constraint.async)
      .flatMap((constraint) => this.#runConstraint(rule, constraint, args));
  }

  #runConstraint(rule: Rule, constraint: Constraint, args: ValidationArguments): PendingViolation[] {
    const values = rule.each ? itemsOf(args.value) : [args.value];
    const verdicts = values.map((value) => constraint.instance.validate(value, args));
    const violation = (): Violation => ({
      member: args.property,
      rule: constraint.name || rule.type,
      message: messageOf(rule, constraint, args),
    });
    if (!verdicts.some(isObject)) return verdicts.every(Boolean) ? [] : [violation()];

    const outcome = Promise.all(verdicts.map(async (verdict) => verdict)).then((all) =>
      all.every(Boolean) ? undefined : violation(),
    );
    if (this.runsAsyncRules) return [outcome];
    outcome.catch(() => undefined);
    return [];
  }

  /**
   * Lets class-validator check a nested value that is not an entity, such as the object in a `json` property.
   */
  #checkNestedValue(member: string, value: unknown): Violation[] {
    const options = {
      groups: this.groups && [...this.groups],
      strictGroups: true,
      forbidUnknownValues: false,
    };
    return itemsOf(value).flatMap((item, position) => {
      const errors = isObject(item) ? classValidator().validateSync(item, options) : [];
      return errors.flatMap((error) => flatten(member, item === value ? '' : `[${position}]`, error));
    });
  }
}

export function hasClassRules(entityClass: EntityClass): boolean {
  return countRules(entityClass) > 0;
}

function countRules(entityClass: EntityClass): number {
  const base: unknown = Object.getPrototypeOf(entityClass);
  return ownRulesOf(entityClass).length + (isClass(base) ? countRules(base) : 0);
}

/** This look-up scans every class that has a rule. */
function findRules(entityClass: EntityClass, groups?: string[]): RulesByMember {
  const rules = hasClassRules(entityClass)
    ? classValidator().getMetadataStorage().getTargetValidationMetadatas(entityClass, '', false, true, groups)
    : [];
  return groupBy(rules, (rule) => rule.propertyName);
}

const knownRules = new WeakMap<EntityClass, { readonly count: number; readonly rules: RulesByMember }>();

/** The rules that apply when no group is asked for, as in every save. They are cached until the class gains a rule. */
function ungroupedRulesOf(entityClass: EntityClass): RulesByMember {
  const count = countRules(entityClass);
  if (knownRules.get(entityClass)?.count !== count) {
    knownRules.set(entityClass, { count, rules: findRules(entityClass) });
  }
  return knownRules.get(entityClass)!.rules;
}

/**
 * Returns `false` only for a condition (`@IsOptional`, `@ValidateIf`) that switches off the member's other
 * rules.
 */
function isMet(rule: Rule, entity: object, value: unknown): boolean {
  if (rule.type !== classValidator().ValidationTypes.CONDITIONAL_VALIDATION) return true;
  return Boolean((rule.constraints[0] as (entity: object, value: unknown) => unknown)(entity, value));
}

function itemsOf(value: unknown): unknown[] {
  return isCollection(value) || value instanceof Map ? [...(value.values() as Iterable<unknown>)] : [value];
}

function flatten(
  member: string,
  start: string,
  { property, constraints = {}, children = [] }: ValidationError,
): Violation[] {
  const within = /^\d+$/.test(property) ? `${start}[${property}]` : `${start}.${property}`;
  const own = Object.entries(constraints).map(([rule, message]) => ({ member, within, rule, message }));
  return [...own, ...children.flatMap((child) => flatten(member, within, child))];
}

function messageOf(rule: Rule, constraint: Constraint, args: ValidationArguments): string {
  const given = rule.message || constraint.instance.defaultMessage?.(args) || '$property is not valid';
  const template = typeof given === 'function' ? given(args) : given;
  return template.replace(
    /\$(property|target|value|constraint(\d+))/g,
    (token, name: string, number?: string) => {
      if (name === 'property') return args.property;
      if (name === 'target') return args.targetName;
      const value: unknown = name === 'value' ? args.value : args.constraints?.[Number(number) - 1];
      if (isMissing(value) || (name === 'value' && isObject(value))) return token;
      return [value].flat().map(String).join(', ');
    },
  );
}
