import { isProperty, type AnyNavigation, type Property, type Relationship } from '../../model';
import { keysPerStatement, named, sql, type Executor } from '../../sql';
import { chunked } from '../../util/collections';
import type { DbValue } from '../../values/db-value';
import { inList, withRoundedCounts, type ListCondition, type TypeFilter } from '../conditions/condition';
import type { StoreContext } from '../store-context';
import { rowTypeOf } from './members';
import { cannotPageBy } from './parse/parse-after';
import { completeOrder, everyRow, type Selection } from './parse/query';
import { NO_FILTERS, type SessionFilters } from './query-filters';
import type { RawRow } from './select-list';
import { whyCannotResume } from './select/keyset';
import { argumentsOf, buildSelect, keysArgument, parentKeyPropertiesOf } from './select/select-builder';
import { planOf, type Projection, type RowChoice } from './select/select-plan';

export type Keys = readonly (readonly DbValue[])[];

const COUNT: Projection = Object.freeze({ columns: () => [named(sql`count(*)`, 'n')] });

/** Runs the `SELECT` statements of one load, under the session's query filters. */
export class SelectRunner {
  readonly #filters: readonly TypeFilter[];

  constructor(
    readonly context: StoreContext,
    private readonly executor: Executor,
    readonly filters: SessionFilters,
  ) {
    this.#filters = filters.filters.map((filter) => ({
      ...filter,
      condition: withRoundedCounts(context, filter.condition),
    }));
  }

  withoutFilters(): SelectRunner {
    return new SelectRunner(this.context, this.executor, NO_FILTERS);
  }

  rows(selection: Selection, projection: Projection): Promise<readonly RawRow[]> {
    if (selection.after) this.#checkCursor(selection, selection.after);
    return this.#run(selection, projection, { kind: 'all' });
  }

  async count(selection: Selection): Promise<number> {
    const [row] = await this.#run(selection, COUNT, { kind: 'count' });
    return Number(row!.n);
  }

  /** The rows whose `properties` equal one of the keys. */
  rowsWithKeys(
    selection: Selection,
    projection: Projection,
    { properties, keys, purpose }: { properties: readonly Property[]; keys: Keys; purpose: 'key' | 'filter' },
  ): Promise<readonly RawRow[]> {
    return this.#inChunks(keys, (chunk) =>
      this.#run(
        selection,
        projection,
        { kind: 'keys', keys: this.#keyList(selection, properties, chunk, purpose) },
        chunk,
      ),
    );
  }

  /** The rows that a navigation leads to. `keys` are those of the principals in its relationship. */
  relatedRows(
    navigation: AnyNavigation,
    selection: Selection,
    projection: Projection,
    keys: Keys,
  ): Promise<readonly RawRow[]> {
    const properties = parentKeyPropertiesOf(this.context, navigation);
    return this.#inChunks(keys, (chunk) => {
      const keyCount = this.#keyList(selection, properties, chunk, 'key').rows.count;
      return this.#run(selection, projection, { kind: 'related', navigation, keyCount }, chunk);
    });
  }

  /** The dependents that have one of these primary keys, joined to their principals. */
  principalMatches(
    relationship: Relationship,
    projection: Projection,
    dependentKeys: Keys,
  ): Promise<readonly RawRow[]> {
    const selection = everyRow(relationship.dependent, this.filters.args);
    return this.#inChunks(dependentKeys, (chunk) => {
      const keys = this.#keyList(selection, rowTypeOf(selection.type).primaryKey, chunk, 'key');
      return this.#run(selection, projection, { kind: 'principals', relationship, keys }, chunk);
    });
  }

  #keyList(
    { args }: Selection,
    properties: readonly Property[],
    keys: Keys,
    purpose: 'key' | 'filter',
  ): ListCondition {
    const condition = inList(properties, keysArgument(args.length, keys.length), purpose);
    return withRoundedCounts(this.context, condition) as ListCondition;
  }

  /** Runs one statement for as many keys as it can take, and more statements only if there are more keys. */
  #inChunks(keys: Keys, run: (chunk: Keys) => Promise<readonly RawRow[]>): Promise<readonly RawRow[]> {
    const mostKeys = keysPerStatement(this.context.dialect, keys[0]?.length ?? 1);
    return keys.length > 0 && keys.length <= mostKeys ? run(keys) : runInTurn(chunked(keys, mostKeys), run);
  }

  async #run(
    selection: Selection,
    projection: Projection,
    choice: RowChoice,
    keys?: Keys,
  ): Promise<readonly RawRow[]> {
    const plan = planOf(selection, { context: this.context, filters: this.#filters, choice, projection });
    return (await this.executor.runCached(buildSelect, plan, argumentsOf(selection, keys))).rows;
  }

  #checkCursor(selection: Selection, values: readonly DbValue[]): void {
    const { context } = this;
    completeOrder(selection).forEach(({ member }, position) => {
      const problem =
        isProperty(member) && whyCannotResume(context.dialect, context.codecOf(member), values[position]!);
      if (problem) throw cannotPageBy(member, problem);
    });
  }
}

async function runInTurn(
  chunks: readonly Keys[],
  run: (chunk: Keys) => Promise<readonly RawRow[]>,
): Promise<RawRow[]> {
  const results: (readonly RawRow[])[] = [];
  for (const chunk of chunks) results.push(await run(chunk));
  return results.flat();
}
