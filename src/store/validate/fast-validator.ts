import { sizeProblem, type Property, type RowLayout } from '../../model';
import type { RowChange } from '../../tracking';
import { getOrAdd } from '../../util/collections';
import { hasClassRules } from '../../validation';
import { INVALID, plainValueOf, type DbValue } from '../../values/db-value';

/** Recognizes a valid row from its values alone, which is quicker than full validation. It never reports a problem. */
export class FastValidator {
  readonly #canJudge = new Map<RowLayout, boolean>();

  /** `false` means only that the row needs full validation. */
  isKnownValid({ layout, row }: RowChange): boolean {
    if (!getOrAdd(this.#canJudge, layout, hasOnlyRulesOnValues)) return false;
    for (let index = 0; index < row.length; index++) {
      const value = row[index];
      if (value !== undefined && !isAllowed(layout.slots[index]!.property, value)) return false;
    }
    return true;
  }
}

function isAllowed(property: Property, value: DbValue | typeof INVALID): boolean {
  if (value === null || value === INVALID) return value === null && property.isNullable;
  const hasSize = property.maxLength !== undefined || property.precision !== undefined;
  if (hasSize && sizeProblem(property, value)) return false;
  return property.values?.includes(plainValueOf(value) as string | number) ?? true;
}

function hasOnlyRulesOnValues({ type, embeddedObjects, principalEnds }: RowLayout): boolean {
  const needsDependent = principalEnds.some(
    ({ relationship }) => relationship.principalToDependent?.isRequired,
  );
  return embeddedObjects.length === 0 && !needsDependent && !(type.class && hasClassRules(type.class));
}
