import type { EntityType } from '../../model';
import type { StoredRow, UnitOfWork } from '../../tracking';
import { groupBy } from '../../util/collections';
import { shown } from '../../util/text';
import { invalidQuery, QueryError } from '../errors';
import { loadKeyless } from './keyless-loader';
import { trackWithIncludes, type Loaders } from './loading';
import { LIMITS } from './parse/limits';
import {
  parseLoad,
  parseQuery,
  SELECTION_OPTIONS,
  type GivenOptions,
  type Purpose,
} from './parse/parse-query';
import type { QueryingSession } from './parse/parsing';
import type { Include, Query } from './parse/query';
import { checkCount, checkOptionNames, keyValues, refuseKeyless } from './query-arguments';
import type { SessionFilters } from './query-filters';
import { BatchReader } from './read/batch-reader';
import { TreeLoader } from './read/tree-loader';
import type { RawRow } from './select-list';
import { UsersRows } from './users-rows';

/** Runs one load that starts from those types, when the session's other loads and saves allow it. */
export type Load = <Result>(
  types: readonly EntityType[],
  load: (loaders: Loaders) => Promise<Result>,
) => Promise<Result>;

const FIND_OPTIONS = ['include', 'allow'];
const FIND_MANY_OPTIONS = [...SELECTION_OPTIONS, 'after', ...FIND_OPTIONS];
const COUNT_OPTIONS = ['where', 'allow'];
export const READ_OPTIONS = [...FIND_MANY_OPTIONS, 'select', 'count'];
const STREAM_OPTIONS = [...READ_OPTIONS, 'batchSize'];

const USUAL_BATCH_SIZE = 1000;

/** The queries of one session. Each checks all of its options before it runs any SQL. */
export class SessionQueries {
  readonly #session: QueryingSession;

  constructor(
    private readonly unitOfWork: UnitOfWork,
    filters: SessionFilters,
    private readonly load: Load,
  ) {
    this.#session = { filterArgs: filters.args, findEntry: (entity) => unitOfWork.findEntry(entity) };
  }

  async find(
    type: EntityType,
    key: unknown,
    options: GivenOptions,
    call = 'find()',
  ): Promise<object | undefined> {
    checkOptionNames(call, options, FIND_OPTIONS);
    refuseKeyless(type, call, 'Call findOne() with a filter');
    const values = keyValues(type, key);
    const hasOptions = options.include !== undefined || options.allow !== undefined;
    const includes = hasOptions ? this.parse('track', type, options).output.includes : [];
    const [stored] = await this.#loadEntities(type, includes, ({ rows }) => rows.find(type, values));
    return stored ?? this.unitOfWork.loadedRows.findAdded(type, values);
  }

  async get(type: EntityType, key: unknown, options: GivenOptions): Promise<object> {
    const entity = await this.find(type, key, options, 'get()');
    if (entity) return entity;
    throw new QueryError(
      'not-found',
      `There is no ${type.name} with the key ${[key].flat().map(shown).join(', ')}.`,
    );
  }

  findMany(type: EntityType, options: GivenOptions): Promise<object[]> {
    checkOptionNames('findMany()', options, FIND_MANY_OPTIONS);
    return this.#findAll(this.parse('track', type, options));
  }

  async findOne(type: EntityType, options: GivenOptions): Promise<object | undefined> {
    checkOptionNames('findOne()', options, FIND_MANY_OPTIONS);
    const { selection, output } = this.parse('track', type, options);
    const first = { ...selection, limit: Math.min(selection.limit ?? 1, 1) };
    return (await this.#findAll({ selection: first, output }))[0];
  }

  count(type: EntityType, options: GivenOptions): Promise<number> {
    checkOptionNames('count()', options, COUNT_OPTIONS);
    const { selection } = this.parse('track', type, options);
    return this.load([type], ({ selects }) => selects.count(selection));
  }

  read(type: EntityType, options: GivenOptions): Promise<object[]> {
    checkOptionNames('read()', options, READ_OPTIONS);
    const query = this.parse('read', type, options);
    return this.load([type], ({ selects }) => new TreeLoader(selects).read(query));
  }

  /** Each batch is a load of its own, so the caller may load and save between two rows. Every error is thrown by the iteration. */
  async *stream(
    queriedType: () => EntityType,
    options: GivenOptions & { readonly batchSize?: unknown },
  ): AsyncGenerator<object> {
    const type = queriedType();
    checkOptionNames('stream()', options, STREAM_OPTIONS);
    const batches = new BatchReader(this.parse('read', type, options), batchSizeOf(options.batchSize));
    while (!batches.isDone) {
      for (const tree of await this.load([type], ({ selects }) => batches.next(selects))) yield tree;
    }
  }

  /** The caller has chosen the rows, so the query filters apply only to what is included. */
  track(type: EntityType, rows: readonly object[], options: GivenOptions): Promise<object[]> {
    checkOptionNames('track()', options, FIND_OPTIONS);
    refuseKeyless(type, 'track()', 'Use the rows as they are, or call findMany()');
    return this.#loadEntities(type, this.parse('track', type, options).output.includes, (loaders) =>
      new UsersRows(loaders.context.readerOf(type), rows as RawRow[]).read(loaders.rows.withoutFilters()),
    );
  }

  async loadNavigations(entities: readonly object[], include: unknown): Promise<void> {
    const entries = entities.map((entity) => this.unitOfWork.loadedRows.entryOf(entity));
    const groups = [...groupBy(entries, ({ type }) => type)];
    const loads = groups.map(([type, group]) => ({
      group,
      includes: parseLoad(this.#session, type, include),
    }));
    await this.load(
      groups.map(([type]) => type),
      async ({ navigations }) => {
        // An edited foreign key decides which principal is loaded.
        this.unitOfWork.detectChangesOf(entries);
        for (const { group, includes } of loads) await navigations.include(group, includes);
      },
    );
  }

  parse(purpose: Purpose, type: EntityType, options: GivenOptions): Query {
    return parseQuery(this.#session, purpose, type, options);
  }

  #findAll({ selection, output }: Query): Promise<object[]> {
    const { type } = selection;
    if (!type.isKeyless) {
      return this.#loadEntities(type, output.includes, ({ rows }) => rows.select(selection));
    }
    return this.load([type], (loaders) =>
      loadKeyless(loaders, this.unitOfWork.loadedRows, selection, output.includes),
    );
  }

  #loadEntities(
    type: EntityType,
    includes: readonly Include[],
    select: (loaders: Loaders) => Promise<StoredRow[]>,
  ): Promise<object[]> {
    return this.load([type], async (loaders) =>
      trackWithIncludes(loaders, this.unitOfWork.loadedRows, await select(loaders), { type, includes }),
    );
  }
}

function batchSizeOf(given: unknown): number {
  const size = checkCount('batchSize', given) ?? USUAL_BATCH_SIZE;
  if (size >= 1 && size <= LIMITS.values) return size;
  throw invalidQuery(
    `batchSize must be from 1 to ${LIMITS.values.toLocaleString('en')}, not ${shown(given)}.`,
  );
}
