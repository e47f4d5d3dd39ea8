import { getOrAdd } from '../../common/collections';
import { INVALID } from '../../model/db-value';
import { sizeProblem } from '../../model/size-limits';
import type { RowLayout } from '../../model/row-layout';
import type { RowChange } from '../../tracking';
import { hasClassRules } from '../../validation/class-rules';

/** Passes the rows whose cells alone show them to be valid. Any doubt is left to validation proper. */
export class FastValidator {
  readonly #isToldByCells = new Map<RowLayout, boolean>();

  isPlainlyValid({ layout, row }: RowChange): boolean {
    if (!getOrAdd(this.#isToldByCells, layout, isToldByCells)) return false;
    for (const { index, property } of layout.slots) {
      const cell = row[index];
      if (cell === undefined) continue;
      if (cell === INVALID || (cell === null ? !property.isNullable : sizeProblem(property, cell))) {
        return false;
      }
    }
    return true;
  }
}

function isToldByCells({ type, embeddedObjects, principalEnds }: RowLayout): boolean {
  const needsDependent = principalEnds.some(
    ({ relationship }) => relationship.principalToDependent?.isRequired,
  );
  return embeddedObjects.length === 0 && !needsDependent && !(type.class && hasClassRules(type.class));
}
