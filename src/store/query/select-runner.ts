import { keysPerStatement, rowCountShape } from '../../sql/conditions';
import type { SelectNode } from '../../sql/nodes';
import type { Executor } from '../../sql/query-dialect';
import { chunked } from '../../util/collections';
import type { DbValue } from '../../values/db-value';
import type { StoreContext } from '../store-context';
import { isProperty } from './members';
import { cannotPageBy } from './parse/parse-after';
import { completeOrder, type AnyNavigation, type Selection } from './parse/query';
import { NO_FILTERS, type SessionFilters } from './query-filters';
import type { RawRow } from './select-list';
import { whyCannotResume } from './select/keyset';
import { argumentsOf, SelectBuilder, type Projection } from './select/select-builder';
import { filtersShape, selectionShape } from './select/shapes';

export type Keys = readonly (readonly DbValue[])[];

/** Runs the `SELECT` statements of one load, under the session's query filters. Each shape is built and compiled once. */
export class SelectRunner {
  readonly #filtersShape: string;

  constructor(
    readonly context: StoreContext,
    private readonly executor: Executor,
    readonly filters: SessionFilters,
  ) {
    this.#filtersShape = filtersShape(context, filters.filters);
  }

  withoutFilters(): SelectRunner {
    return new SelectRunner(this.context, this.executor, NO_FILTERS);
  }

  rows(selection: Selection, projection: Projection): Promise<readonly RawRow[]> {
    if (selection.after) this.#checkCursor(selection, selection.after);
    return this.run(`rows ${projection.shape}`, selection, (builder) => builder.rows(projection));
  }

  async count(selection: Selection): Promise<number> {
    const [row] = await this.run('count', selection, (builder) => builder.count('n'));
    return Number(row!.n);
  }

  /** The rows that a navigation leads to. `keys` are those of the principals in its relationship. */
  relatedRows(
    navigation: AnyNavigation,
    selection: Selection,
    projection: Projection,
    keys: Keys,
  ): Promise<readonly RawRow[]> {
    const shape = `related ${this.context.idOf(navigation)} ${projection.shape}`;
    return this.runForKeys(shape, selection, keys, (builder, count) =>
      builder.relatedRows(projection, navigation, count),
    );
  }

  /** Runs one statement for as many keys as it can take, and more statements only if there are more keys. */
  runForKeys(
    shape: string,
    selection: Selection,
    keys: Keys,
    build: (builder: SelectBuilder, keyCount: number) => SelectNode,
  ): Promise<readonly RawRow[]> {
    const { dialect } = this.context;
    const width = keys[0]?.length ?? 1;
    const runChunk = (chunk: Keys): Promise<readonly RawRow[]> => {
      const fullShape = `${shape} keys ${rowCountShape(dialect, width, chunk.length)}`;
      return this.run(fullShape, selection, (builder) => build(builder, chunk.length), chunk);
    };
    const mostKeys = keysPerStatement(dialect, width);
    return keys.length > 0 && keys.length <= mostKeys
      ? runChunk(keys)
      : runInTurn(chunked(keys, mostKeys), runChunk);
  }

  /** `shape` stands for all that `build` adds to the selection. */
  async run(
    shape: string,
    selection: Selection,
    build: (builder: SelectBuilder) => SelectNode,
    keys?: Keys,
  ): Promise<readonly RawRow[]> {
    const { context } = this;
    const { rows } = await this.executor.runShape(
      `${this.#filtersShape}${shape} of ${selectionShape(context, selection)}`,
      () => build(new SelectBuilder(context, this.filters.filters, selection)),
      argumentsOf(selection, keys),
    );
    return rows;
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
