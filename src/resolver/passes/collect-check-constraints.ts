import type { CheckConstraintFact } from '../../declare';
import { getOrAdd } from '../../util/collections';
import type { TypeDraft } from '../drafts';
import { keylessTypeCannot } from '../problems/keyless';
import { constraintsShareName } from '../problems/names';
import type { Resolution } from '../resolution';
import { tableOwnerOf } from '../type-drafts';

/** Collects the `hasCheckConstraint` calls. The checks of one table must have different names. */
export function collectCheckConstraints(resolution: Resolution): void {
  const holdersByTable = new Map<TypeDraft, Map<string, TypeDraft>>();
  const add = (type: TypeDraft, check: CheckConstraintFact): void => {
    const holders = getOrAdd(holdersByTable, tableOwnerOf(type), () => new Map<string, TypeDraft>());
    const holder = holders.get(check.name.toLowerCase());
    if (holder) resolution.report(constraintsShareName(type, holder, check.name));
    holders.set(check.name.toLowerCase(), type);
    type.checkConstraints.push(check);
  };
  for (const type of resolution.types) {
    for (const facts of type.facts) {
      for (const check of facts.checkConstraints) add(type, check);
    }
    if (type.checkConstraints.length > 0 && type.root.settings.isView?.value) {
      const advice = 'Move hasCheckConstraint() to the class of the table that the view reads.';
      resolution.report(keylessTypeCannot(type, 'have a check constraint', advice));
    }
  }
}
