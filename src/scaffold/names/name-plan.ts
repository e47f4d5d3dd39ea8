import { tableText } from '../../sql/catalog/table-text';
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
  for (const relationship of plan.relationships) {
    const { inverse, principal } = relationship;
    const names = known.get(tableText(principal.table));
    // Other files must not name a navigation that a kept file does not have.
    if (!inverse || !names?.isKept || names.members.some(({ id }) => id === inverse.id)) continue;
    relationship.inverse = undefined;
    principal.navigations.splice(principal.navigations.indexOf(inverse), 1);
  }
}
