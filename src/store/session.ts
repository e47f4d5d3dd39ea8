import { schemaOf, withoutPlugins, type Database } from '../connection';
import type { CollectionOf } from '../declare';
import type { EntityType } from '../model';
import { Tracker } from '../tracking';
import type { EntityClass } from '../util/entity-class';
import { Mutex } from '../util/mutex';
import { shown } from '../util/text';
import type { ContextSource } from './context-source';
import { ConcurrencyError, invalidQuery } from './errors';
import { requestLinks } from './links/link-arguments';
import type { LinkTargets } from './links/link-types';
import { merge } from './merge/merge';
import { MERGE_OPTIONS, mergeRulesOf } from './merge/merge-options';
import type { MergeData, MergeOptions } from './merge/merge-types';
import { runLoad, type Loaders, type LoadSetting } from './query/loading';
import { checkOptionNames, refuseKeyless } from './query/query-arguments';
import type { QueryFilter, SessionFilters } from './query/query-filters';
import { SessionQueries, type Load } from './query/session-queries';
import type {
  CountOptions,
  FindManyOptions,
  FindOptions,
  Include,
  IncludePaths,
  Infer,
  KeyPart,
  ReadOptions,
  StreamOptions,
} from './query/types/options';
import type { ReadResult } from './query/types/read-result';
import type { SaveHooks } from './save/save-hooks';
import { SessionSaver } from './save/session-saver';
import { SessionScope } from './session-scope';

/** The options of `session.save()`. */
export interface TransactionOptions {
  /** A Kysely transaction to work in. If it is rolled back after a save, start a new session. */
  readonly transaction?: Database;
}

/** The options of `store.session()`. */
export interface SessionOptions extends TransactionOptions {
  /** What `queryFilter()` returned. The session's queries, includes and counts see only the rows that match all of them. */
  readonly filters?: readonly QueryFilter[];
}

/** How many rows a save wrote. Rows that the database deleted or changed through its own cascades are not counted. */
export interface SaveResult {
  readonly inserted: number;
  readonly updated: number;
  readonly deleted: number;
}

/**
 * One unit of work: it loads rows as plain objects, one for each row, and saves what has changed in them.
 * Make one with `store.session()` for each request or job.
 *
 * @example
 * ```ts
 * const session = store.session();
 * const blog = await session.find(Blog, 1, { include: ['posts'] });
 * blog.posts.push(newPost);
 * await session.save();
 * ```
 */
export class Session extends Tracker {
  readonly #source: ContextSource;
  readonly #scope: SessionScope;
  readonly #filters: SessionFilters;
  readonly #queries: SessionQueries;
  readonly #saver: SessionSaver<Session>;
  /** A load that ran during a save's writes would track rows that the save is about to claim or delete. */
  readonly #databaseAccess = new Mutex();

  private constructor(
    source: ContextSource,
    db: Database,
    hooks: SaveHooks<Session>,
    filters: SessionFilters,
  ) {
    super(source.mapping.model);
    this.#source = source;
    this.#scope = new SessionScope(db);
    this.#filters = filters;
    this.#queries = new SessionQueries(this.unitOfWork, filters, (types, load) => this.#load(types, load));
    this.#saver = new SessionSaver({
      session: this as Session,
      unitOfWork: this.unitOfWork,
      source,
      scope: this.#scope,
      filters,
      hooks,
      databaseAccess: this.#databaseAccess,
      load: (types, load, on) => this.#databaseAccess.run(() => runLoad(this.#loadSetting(on), types, load)),
    });
  }

  /** @internal */
  static open(
    source: ContextSource,
    db: Database,
    hooks: SaveHooks<Session>,
    filters: SessionFilters,
  ): Session {
    return new Session(source, db, hooks, filters);
  }

  /** The stored or added entity with that primary key, or `undefined`. A composite key is an array, in the key's order. */
  async find<T extends object, Path extends string = never, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    key: KeyPart | readonly KeyPart[],
    options: FindOptions<NoInfer<T>, Path, Allowed> = {},
  ): Promise<T | undefined> {
    return (await this.#queries.find(this.#queriedType(entityClass), key, options)) as T | undefined;
  }

  /**
   * The same as `find`, for a row that must be there.
   *
   * @throws QueryError with the code `not-found` if the row is missing, or a query filter hides it.
   */
  async get<T extends object, Path extends string = never, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    key: KeyPart | readonly KeyPart[],
    options: FindOptions<NoInfer<T>, Path, Allowed> = {},
  ): Promise<T> {
    return (await this.#queries.get(this.#queriedType(entityClass), key, options)) as T;
  }

  /**
   * The entities whose stored rows match. Unsaved edits stay on the objects, but the filter does not see them.
   *
   * @example
   * ```ts
   * const posts = await session.findMany(Post, {
   *   where: { author: { name: 'Ada' } },
   *   include: { comments: { orderBy: { id: 'desc' }, limit: 3 } },
   * });
   * ```
   */
  async findMany<T extends object, Path extends string = never, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    options: FindManyOptions<NoInfer<T>, Path, Allowed> = {},
  ): Promise<T[]> {
    return (await this.#queries.findMany(this.#queriedType(entityClass), options)) as T[];
  }

  /** The first entity that `findMany` would give, or `undefined`. */
  async findOne<T extends object, Path extends string = never, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    options: FindManyOptions<NoInfer<T>, Path, Allowed> = {},
  ): Promise<T | undefined> {
    return (await this.#queries.findOne(this.#queriedType(entityClass), options)) as T | undefined;
  }

  /** How many stored rows match. */
  async count<T extends object, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    options: CountOptions<NoInfer<T>, Allowed> = {},
  ): Promise<number> {
    return await this.#queries.count(this.#queriedType(entityClass), options);
  }

  /**
   * The matching rows as plain objects that are not tracked. Each is a tree with no cycles, ready for `JSON.stringify`.
   *
   * @example
   * ```ts
   * const posts = await session.read(Post, {
   *   select: ['id', 'title'],
   *   include: { author: { select: ['name'] } },
   *   count: { comments: true },
   * });
   * ```
   */
  async read<
    T extends object,
    const Options = object,
    Path extends string = never,
    Allowed extends string = string,
  >(
    entityClass: EntityClass<T>,
    options: Infer<Options> | ReadOptions<NoInfer<T>, Path, Allowed> = {},
  ): Promise<ReadResult<T, Options>[]> {
    return (await this.#queries.read(this.#queriedType(entityClass), options)) as ReadResult<T, Options>[];
  }

  /**
   * The same objects as `read` gives, loaded in batches, so that any number of rows takes the same memory. No
   * connection is held between two batches.
   *
   * @example
   * ```ts
   * for await (const post of session.stream(Post, { select: ['id', 'title'] })) console.log(post.title);
   * ```
   */
  stream<
    T extends object,
    const Options = object,
    Path extends string = never,
    Allowed extends string = string,
  >(
    entityClass: EntityClass<T>,
    options: Infer<Options> | StreamOptions<NoInfer<T>, Path, Allowed> = {},
  ): AsyncIterableIterator<ReadResult<T, Options>> {
    return this.#queries.stream(() => this.#queriedType(entityClass), options) as AsyncIterableIterator<
      ReadResult<T, Options>
    >;
  }

  /**
   * Tracks the rows of a query of your own, and returns an entity for each. The rows must have every column of the class.
   *
   * @example
   * ```ts
   * const rows = await db.selectFrom('Post').selectAll().where('title', 'like', 'A%').execute();
   * const posts = await session.track(Post, rows);
   * ```
   */
  async track<T extends object, Path extends string = never, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    rows: readonly object[],
    options: FindOptions<NoInfer<T>, Path, Allowed> = {},
  ): Promise<T[]> {
    return (await this.#queries.track(this.#queriedType(entityClass), rows, options)) as T[];
  }

  /** Loads navigations of entities that are tracked already, as `include` would have. It takes paths, arrays of paths, and trees. */
  async load<T extends object, Path extends string = never>(
    entities: T | readonly T[],
    ...include: readonly (IncludePaths<T, Path>[number] | IncludePaths<T, Path> | Include<NoInfer<T>>)[]
  ): Promise<void> {
    await this.#queries.loadNavigations([entities].flat() as object[], include.flat());
  }

  /**
   * Gives an entity its row's current values, and drops its unsaved edits. Its references and its owned objects
   * follow. Query filters do not hide the row.
   *
   * @throws ConcurrencyError if the row has been deleted.
   */
  async reload(entity: object): Promise<void> {
    const { loadedRows } = this.unitOfWork;
    const { type } = loadedRows.entryOf(entity).layout;
    await this.#load([type], async ({ rows, navigations }) => {
      // A save that was running may have changed the entry.
      const entry = loadedRows.entryOf(entity);
      const found = await rows.withoutFilters().selectByPrimaryKeys(type, [loadedRows.storedKeyOf(entry)]);
      const stored = loadedRows.ownRowAmong(entry, found);
      if (!stored) {
        throw new ConcurrencyError(
          `This ${type.name} cannot be reloaded, because its row has been deleted. Start a new session.`,
          [entity],
        );
      }
      loadedRows.reload(entry, stored);
      await navigations.loadOwned([entry]);
    });
  }

  /**
   * Writes every change in one transaction, then gives the objects their generated keys and defaults. If the
   * save fails, the changes stay pending, and you can call it again. A second call waits for the first to finish.
   *
   * @throws RelationshipError, EntityValidationError or TrackingError before any SQL; ConcurrencyError for a
   * stale row; SaveError when the database refuses.
   */
  save(options: TransactionOptions = {}): Promise<SaveResult> {
    try {
      checkOptionNames('save()', options, ['transaction']);
      return this.#saver.save(this.#checkedTransaction(options));
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /**
   * Copies detached data, such as the body of a PUT or PATCH request, onto the entity that has its key, and returns
   * that entity. Data with no key gives a new entity. Only owned objects and the `include` paths are followed.
   * Call `save()` afterwards.
   *
   * @example
   * ```ts
   * const post = await session.merge(Post, body, { include: ['tags'], allow: ['title', 'tags'] });
   * await session.save();
   * ```
   *
   * @throws QueryError if the data is refused; ConcurrencyError if it is stale and names a dependent that is gone. No
   * object has been changed then.
   */
  async merge<T extends object, Path extends string = never, Allowed extends string = string>(
    entityClass: EntityClass<T>,
    data: MergeData<T>,
    options: MergeOptions<T, Path, Allowed> = {},
  ): Promise<T> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('merge()', options, MERGE_OPTIONS);
    refuseKeyless(type, 'merge()', 'It can only be queried');
    const { includes } = this.#queries.parse('merge', type, { include: options.include }).output;
    const rules = mergeRulesOf(type, includes, { ...options });
    const merged = await this.#withDatabase((setting) => {
      const load: Load = (types, work) => runLoad(setting, types, work);
      return merge({ unitOfWork: this.unitOfWork, filters: this.#filters, load }, type, data, rules);
    });
    return merged as T;
  }

  /**
   * Adds many-to-many links at the next save, without loading anything. Each target is an entity or its key. A link that
   * exists already is left alone.
   *
   * @example
   * ```ts
   * session.link(post, 'tags', tag, 7);
   * await session.save();
   * ```
   */
  link<T extends object, Name extends CollectionOf<T>>(
    entity: T,
    navigation: Name,
    ...targets: LinkTargets<T, Name>
  ): void {
    this.#requestLinks('link', entity, navigation, targets);
  }

  /** Removes many-to-many links at the next save, without loading anything. A link that does not exist is no error. */
  unlink<T extends object, Name extends CollectionOf<T>>(
    entity: T,
    navigation: Name,
    ...targets: LinkTargets<T, Name>
  ): void {
    this.#requestLinks('unlink', entity, navigation, targets);
  }

  #requestLinks(call: 'link' | 'unlink', entity: object, name: unknown, targets: readonly unknown[]): void {
    requestLinks(this.unitOfWork, this.#source.mapping.model, call, entity, name, targets);
  }

  #checkedTransaction({ transaction }: TransactionOptions): Database | undefined {
    const schema = transaction && schemaOf(transaction);
    if (schema === undefined || schema === this.#source.mapping.defaultSchema) return transaction;
    throw invalidQuery(
      `The transaction given to save() works in the schema ${shown(schema)}, but this session does not. Pass the transaction to store.session() instead.`,
    );
  }

  #load<Result>(types: readonly EntityType[], load: (loaders: Loaders) => Promise<Result>): Promise<Result> {
    return this.#withDatabase((setting) => runLoad(setting, types, load));
  }

  /** Runs some loads on the current database, while no other load, merge or write of this session runs. */
  #withDatabase<Result>(work: (setting: LoadSetting) => Promise<Result>): Promise<Result> {
    return this.#scope.use((db) => this.#databaseAccess.run(() => work(this.#loadSetting(db))));
  }

  #loadSetting(db: Database): LoadSetting {
    const tracked = this.unitOfWork.loadedRows;
    return { source: this.#source, runner: withoutPlugins(db), filters: this.#filters, tracked };
  }

  #queriedType(entityClass: EntityClass): EntityType {
    const type = this.#source.mapping.model.entityType(entityClass);
    if (!type.isOwned) return type;
    throw invalidQuery(
      `${type.name} is owned, and is loaded with its owner. Query ${type.ownership!.principal.name}.`,
    );
  }
}
