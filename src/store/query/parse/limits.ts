import { invalidQuery } from '../../errors';

/** Options may come from a request, which must not be able to ask for a query of any size. docs/querying.md lists these. */
export const LIMITS = {
  depth: 32,
  conditions: 2000,
  subqueries: 100,
  values: 250_000,
  includes: 500,
  joins: 32,
} as const;

type Counted = Exclude<keyof typeof LIMITS, 'depth'>;

const REFUSALS: Readonly<Record<Counted, string>> = {
  conditions: 'conditions and order terms. To test for one of many values, use in',
  subqueries: 'filters and counts through navigations. Put the alternatives inside one nested filter',
  values: 'values in its lists. Split it into several queries',
  includes: 'include steps. Load the rest with load()',
  joins: 'references in its orders. Order by fewer of them',
};

/** Counts what one query's options ask for, and refuses as soon as that is too much. */
export class Budget {
  readonly #spent: Record<Counted, number> = {
    conditions: 0,
    subqueries: 0,
    values: 0,
    includes: 0,
    joins: 0,
  };

  spend(what: Counted, amount = 1): void {
    this.#spent[what] += amount;
    if (this.#spent[what] <= LIMITS[what]) return;
    throw invalidQuery(`The query has more than ${LIMITS[what].toLocaleString('en')} ${REFUSALS[what]}.`);
  }
}

/** The depth of what is nested in an option of this depth. */
export function deeper(option: string, depth: number, levels = 1): number {
  if (depth + levels <= LIMITS.depth) return depth + levels;
  throw invalidQuery(
    `${option} is nested more than ${LIMITS.depth} levels deep. Split it into several queries.`,
  );
}
