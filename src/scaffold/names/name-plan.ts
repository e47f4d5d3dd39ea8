import type { ModelPlan } from '../plan/plan';
import type { Inflector } from './inflector';
import type { ClassNames } from './known-names';
import { nameClasses } from './name-classes';
import { nameMembers } from './name-members';

/** Gives every class, file and member its name. It can be called again, with other known names. */
export function namePlan(plan: ModelPlan, knownNames: readonly ClassNames[], inflector: Inflector): void {
  const known = new Map(knownNames.map((names) => [names.table, names]));
  nameClasses(plan.types, known, inflector);
  nameMembers(plan, known, inflector);
}
