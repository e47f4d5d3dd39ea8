import type { EntityClass } from '../../util/entity-class';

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
}

interface RuleStorage {
  readonly validationMetadatas: ReadonlyMap<unknown, readonly Rule[]>;
}

/**
 * The rules on this class itself. class-validator keeps them in a global, so they can be read without loading
 * that package. Its internal map is used because its public look-up scans every class on each call.
 */
export function ownRulesOf(entityClass: EntityClass): readonly Rule[] {
  const { classValidatorMetadataStorage: storage } = globalThis as {
    classValidatorMetadataStorage?: RuleStorage;
  };
  return storage?.validationMetadatas.get(entityClass) ?? [];
}
