import type { EntityClass } from '../common/entity-class';
import { groupBy } from '../common/collections';
import type { CollectionOf } from '../common/member-names';
import { shown } from '../common/text';
import type { EntityType } from '../model/model';
import { Tracker, type StoredRow } from '../tracking';
import type { ContextSource } from './connection/context-source';
import { schemaOf } from './connection/schema-of';
import type { Database } from './database';
import { ConcurrencyError, invalidQuery } from './errors';
import { requestLinks } from './links/link-arguments';
import type { LinkTargets } from './links/link-types';
import { merge, type MergingSession } from './merge/merge';
import { mergeRulesOf } from './merge/merge-options';
import type { MergeData, MergeOptions } from './merge/merge-types';
import { Mutex } from './mutex';
import { parseIncludes, type IncludeTree } from './query/include-tree';
import { runLoad, type Loaders } from './query/loading';
import { parseQuery } from './query/parse-query';
import { checkOptionNames, keyValues } from './query/query-arguments';
import type { FindManyOptions, FindOptions, KeyPart } from './query/query-types';
import type { RawRow } from './query/select-list';
import { UsersRows } from './query/users-rows';
import type { SaveHooks } from './save/save-hooks';
import { SessionSaver } from './save/session-saver';

/** The options of `store.session()` and of `session.save()`. */
export interface TransactionOptions {
  /** A Kysely transaction to work in. If it is rolled back after a save, start a new session. */
  readonly transaction?: Database;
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
  readonly #db: Database;
  readonly #plainDb: Database;
  readonly #saver: SessionSaver<Session>;
  /** A load that ran during a save's writes would track rows that the save is about to claim or delete. */
  readonly #databaseAccess = new Mutex();

  private constructor(source: ContextSource, db: Database, hooks: SaveHooks<Session>) {
    super(source.mapping.model);
    this.#source = source;
    this.#db = db;
    this.#plainDb = db.withoutPlugins();
    this.#saver = new SessionSaver({
      session: this as Session,
      unitOfWork: this.unitOfWork,
      source,
      hooks,
      databaseAccess: this.#databaseAccess,
      load: (types, load, on) => this.#load(types, load, on),
    });
  }

  /** @internal */
  static open(source: ContextSource, db: Database, hooks: SaveHooks<Session>): Session {
    return new Session(source, db, hooks);
  }

  /** The stored or added entity with that primary key, or `undefined`. A composite key is an array, in the key's order. */
  async find<T extends object, Path extends string = never>(
    entityClass: EntityClass<T>,
    key: KeyPart | readonly KeyPart[],
    options: FindOptions<T, Path> = {},
  ): Promise<T | undefined> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('find()', options, ['include']);
    const values = keyValues(type, key);
    const [stored] = await this.#loadEntities<T>(type, parseIncludes(type, options.include), ({ rows }) =>
      rows.find(type, values),
    );
    return stored ?? (this.unitOfWork.loadedRows.findAdded(type, values) as T | undefined);
  }

  /** The entities whose stored rows match. Unsaved edits stay on the objects, but the filter does not see them. */
  async findMany<T extends object, Path extends string = never>(
    entityClass: EntityClass<T>,
    options: FindManyOptions<T, Path> = {},
  ): Promise<T[]> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('findMany()', options, ['where', 'orderBy', 'limit', 'offset', 'include']);
    const query = parseQuery(type, options);
    return this.#loadEntities(type, parseIncludes(type, options.include), ({ rows }) => rows.select(query));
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
  async track<T extends object, Path extends string = never>(
    entityClass: EntityClass<T>,
    rows: readonly object[],
    options: FindOptions<T, Path> = {},
  ): Promise<T[]> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('track()', options, ['include']);
    return this.#loadEntities(type, parseIncludes(type, options.include), (loaders) =>
      new UsersRows(loaders.context.readerOf(type), rows as RawRow[]).read(loaders.rows),
    );
  }

  /** Loads navigations of entities that are tracked already, as `include` would have. */
  async load<T extends object, Path extends string = never>(
    entities: T | readonly T[],
    ...paths: NonNullable<FindOptions<T, Path>['include']>
  ): Promise<void> {
    const entries = ([entities].flat() as object[]).map((entity) =>
      this.unitOfWork.loadedRows.entryOf(entity),
    );
    const groups = [...groupBy(entries, ({ type }) => type)];
    const loads = groups.map(([type, group]) => ({ group, tree: parseIncludes(type, paths) }));
    await this.#load(
      groups.map(([type]) => type),
      async ({ navigations }) => {
        // An edited foreign key decides which principal is loaded.
        this.unitOfWork.detectChangesOf(entries);
        for (const { group, tree } of loads) await navigations.include(group, tree);
      },
    );
  }

  /**
   * Gives an entity its row's current values, and drops its unsaved edits. Its references and its owned objects
   * follow.
   *
   * @throws ConcurrencyError if the row has been deleted.
   */
  async reload(entity: object): Promise<void> {
    const { loadedRows } = this.unitOfWork;
    const { type } = loadedRows.entryOf(entity).layout;
    await this.#load([type], async ({ rows, navigations }) => {
      // A save that was running may have changed the entry.
      const entry = loadedRows.entryOf(entity);
      const [stored] = await rows.selectByPrimaryKeys(type, [loadedRows.storedKeyOf(entry)]);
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
  async save(options: TransactionOptions = {}): Promise<SaveResult> {
    checkOptionNames('save()', options, ['transaction']);
    const db = this.#databaseFor(options);
    return this.#saver.save(db);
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
   * @throws QueryError if the data is refused. No object has been changed then.
   */
  async merge<T extends object, Path extends string = never>(
    entityClass: EntityClass<T>,
    data: MergeData<T>,
    options: MergeOptions<T, Path> = {},
  ): Promise<T> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('merge()', options, ['include', 'allow']);
    const includes = parseIncludes(type, options.include);
    const session: MergingSession = {
      unitOfWork: this.unitOfWork,
      find: async (key) =>
        (await this.#loadEntities<T>(type, includes, ({ rows }) => rows.find(type, key)))[0],
      load: (types, load) => this.#load(types, load),
    };
    return (await merge(session, type, data, mergeRulesOf(type, includes, options.allow))) as T;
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
    requestLinks(this.unitOfWork, this.#source.mapping.model, 'link', entity, navigation, targets);
  }

  /** Removes many-to-many links at the next save, without loading anything. A link that does not exist is no error. */
  unlink<T extends object, Name extends CollectionOf<T>>(
    entity: T,
    navigation: Name,
    ...targets: LinkTargets<T, Name>
  ): void {
    requestLinks(this.unitOfWork, this.#source.mapping.model, 'unlink', entity, navigation, targets);
  }

  #databaseFor({ transaction }: TransactionOptions): Database {
    const schema = transaction && schemaOf(transaction);
    if (schema === undefined || schema === this.#source.mapping.defaultSchema) return transaction ?? this.#db;
    throw invalidQuery(
      `The transaction given to save() works in the schema ${shown(schema)}, but this session does not. Pass the transaction to store.session() instead.`,
    );
  }

  #loadEntities<T>(
    type: EntityType,
    includes: IncludeTree,
    select: (loaders: Loaders) => Promise<StoredRow[]>,
  ): Promise<T[]> {
    return this.#load([type], async (loaders) => {
      const entries = this.unitOfWork.loadedRows.track(await select(loaders));
      await loaders.navigations.loadOwned(entries);
      await loaders.navigations.include(entries, includes);
      return entries.map(({ entity }) => entity as T);
    });
  }

  #load<Result>(
    types: readonly EntityType[],
    load: (loaders: Loaders) => Promise<Result>,
    db = this.#plainDb,
  ): Promise<Result> {
    return this.#databaseAccess.run(() => runLoad(this.#source, db, this.unitOfWork.loadedRows, types, load));
  }

  #queriedType(entityClass: EntityClass): EntityType {
    const type = this.#source.mapping.model.entityType(entityClass);
    if (!type.isOwned) return type;
    throw invalidQuery(
      `${type.name} is owned, and is loaded with its owner. Query ${type.ownership!.principal.name}.`,
    );
  }
}
