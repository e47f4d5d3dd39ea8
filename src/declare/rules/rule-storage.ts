import type { EntityClass } from '../../util/entity-class';
import type { Named } from '../../util/text';

/** One class-validator decorator, as its versions 0.14 and 0.15 record it. */
export interface Rule {
  readonly type: string;
  readonly name?: string;
  readonly propertyName: string | symbol;
  readonly constraints?: readonly unknown[];
  readonly groups?: readonly string[];
  readonly each?: boolean;
  readonly always?: boolean;
  readonly validateIf?: unknown;
  readonly constraintCls?: unknown;
}

interface RuleStorage {
  readonly validationMetadatas: ReadonlyMap<unknown, readonly Rule[]>;
  getTargetValidatorConstraints(constraintClass: unknown): readonly Named[];
}

/**
 * The rules on this class itself. class-validator keeps them in a global, so they can be read without loading
 * that package. Its internal map is used because its public look-up scans every class on each call.
 */
export function ownRulesOf(entityClass: EntityClass): readonly Rule[] {
  return ruleStorage()?.validationMetadatas.get(entityClass) ?? [];
}

/** A rule from `@Validate(Constraint)` has no name of its own, but its constraint class has one. */
export function nameOfRule({ name, type, constraintCls }: Rule): string {
  if (name) return name;
  if (type === 'conditionalValidation') return 'validateIf';
  return ruleStorage()!.getTargetValidatorConstraints(constraintCls)[0]?.name || type;
}

function ruleStorage(): RuleStorage | undefined {
  return (globalThis as { classValidatorMetadataStorage?: RuleStorage }).classValidatorMetadataStorage;
}
