import { isProperty, storedPropertiesOf } from '../../../model';
import { named, type Expression } from '../../../sql';
import type { DbValue } from '../../../values/db-value';
import type { StoreContext } from '../../store-context';
import { completeOrder, type OrderTerm, type Query, type Selection } from '../parse/query';
import { readValue, type RawRow } from '../select-list';
import type { SelectRunner } from '../select-runner';
import { whyCannotResume } from '../select/keyset';
import type { Projection, Sources } from '../select/select-plan';
import type { PlainObject } from './object-reader';
import { ReadColumns } from './read-columns';
import { TreeLoader } from './tree-loader';

/**
 * Reads the rows of a stream, one batch for each call. A batch starts after the last row of the batch before, so it
 * needs no cursor on the server, and rows that are inserted or deleted meanwhile do not shift it.
 */
export class BatchReader {
  /** The rows that are still to be read. */
  #rest: Selection | undefined;

  constructor(
    private readonly query: Query,
    private readonly batchSize: number,
  ) {
    const { selection } = query;
    this.#rest = selection.type.isKeyless ? orderedByEveryColumn(selection) : selection;
  }

  get isDone(): boolean {
    return this.#rest === undefined;
  }

  async next(selects: SelectRunner): Promise<PlainObject[]> {
    const { context } = selects;
    const rest = this.#rest!;
    const { output } = this.query;
    const columns = new ReadColumns(context, rest.type, output);
    const limit = Math.min(this.batchSize, rest.limit ?? Infinity);
    const rows = await selects.rows(
      { ...rest, limit },
      { columns: withSortValues, details: columns.projection },
    );
    const hasMore = rows.length === limit && limit !== rest.limit;
    this.#rest = hasMore ? restAfter(context, rest, rows) : undefined;
    return new TreeLoader(selects).treesOf(rows, columns, output);
  }
}

/** With no key to settle ties, this is what makes the batches agree on one order. */
function orderedByEveryColumn(selection: Selection): Selection {
  const terms = storedPropertiesOf(selection.type.rootType).map(({ property }): OrderTerm => ({
    path: [],
    member: property,
    isDescending: false,
    nulls: undefined,
    isExact: true,
  }));
  return { ...selection, order: [...selection.order, ...terms] };
}

function withSortValues(sources: Sources, { columns, details }: Projection): Expression[] {
  const sortValues = sources.sortKeys.map(({ codec, value }, position) =>
    named(codec?.select(value) ?? value, sortValueName(position)),
  );
  return [...columns(sources, details as never), ...sortValues];
}

function sortValueName(position: number): string {
  return `sort_${position}`;
}

/** Where a batch cannot start after the last row, it starts where the batch before did, and skips that batch's rows. */
function restAfter(context: StoreContext, selection: Selection, rows: readonly RawRow[]): Selection {
  const limit = selection.limit === undefined ? undefined : selection.limit - rows.length;
  // A row with no key may have copies, which starting after it would skip.
  const after = selection.type.isKeyless ? undefined : cursorAt(context, selection, rows.at(-1)!);
  return after
    ? { ...selection, limit, after, offset: undefined }
    : { ...selection, limit, offset: (selection.offset ?? 0) + rows.length };
}

function cursorAt(context: StoreContext, selection: Selection, row: RawRow): DbValue[] | undefined {
  const values: DbValue[] = [];
  for (const [position, { member }] of completeOrder(selection).entries()) {
    const raw = row[sortValueName(position)];
    if (!isProperty(member)) {
      values.push(raw === null ? null : Number(raw));
      continue;
    }
    const codec = context.exactCodecOf(member);
    const value = readValue(codec, raw);
    if (whyCannotResume(context.dialect, codec, value)) return undefined;
    values.push(value);
  }
  return values;
}
