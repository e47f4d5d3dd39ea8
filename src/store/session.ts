import type { EntityClass } from '../common/entity-class';
import { groupBy } from '../common/collections';
import type { EntityType } from '../model/model';
import { Tracker, type StoredRow } from '../tracking';
import { KyselyExecutor } from './connection/kysely-executor';
import type { Database } from './database';
import { invalidQuery } from './errors';
import { Mutex } from './mutex';
import { parseIncludes, type IncludeTree } from './query/include-tree';
import { NavigationLoader } from './query/navigation-loader';
import { parseQuery } from './query/parse-query';
import { checkOptionNames, keyValues } from './query/query-arguments';
import type { FindManyOptions, FindOptions, KeyPart } from './query/query-types';
import { RowLoader } from './query/row-loader';
import { columnNamesIn } from './query/users-rows';
import { ChangeSetWriter } from './save/change-set-writer';
import type { StoreContext } from './store-context';
import { validateChanges } from './validate/validate-changes';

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
  readonly #context: StoreContext;
  readonly #db: Database;
  readonly #rows: RowLoader;
  readonly #navigations: NavigationLoader;
  readonly #saves = new Mutex();
  /** A load that ran during a save's writes would track rows that the save is about to claim or delete. */
  readonly #databaseAccess = new Mutex();

  private constructor(context: StoreContext, db: Database) {
    super(context.model);
    this.#context = context;
    this.#db = db;
    this.#rows = new RowLoader(context, new KyselyExecutor(context, db));
    this.#navigations = new NavigationLoader(context, this.#rows, this.unitOfWork.loadedRows);
  }

  /** @internal */
  static open(context: StoreContext, db: Database): Session {
    return new Session(context, db);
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
    const [stored] = await this.#load<T>(parseIncludes(type, options.include), () =>
      this.#rows.selectByPrimaryKeys(type, [values]),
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
    return this.#load(parseIncludes(type, options.include), () =>
      this.#rows.select(parseQuery(type, options)),
    );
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
    const reader = this.#context.readerOf(type);
    const names = columnNamesIn(reader, rows);
    return this.#load(parseIncludes(type, options.include), () =>
      Promise.resolve(reader.read(rows as Record<string, unknown>[], names)),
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
    await this.#databaseAccess.run(async () => {
      // An edited foreign key decides which principal is loaded.
      this.unitOfWork.detectChangesOf(entries);
      for (const { group, tree } of loads) await this.#navigations.include(group, tree);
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
    return this.#saves.run(async () => {
      const save = this.unitOfWork.planSave();
      await validateChanges(this.#context.mapping, save);
      const steps = save.orderWrites();
      await this.#databaseAccess.run(async () => {
        if (steps.length > 0) {
          await new ChangeSetWriter(this.#context).write(options.transaction ?? this.#db, steps);
        }
        save.accept();
      });
      const counts = { insert: 0, update: 0, delete: 0 };
      for (const { kind } of save.changeSet.rows) counts[kind]++;
      return { inserted: counts.insert, updated: counts.update, deleted: counts.delete };
    });
  }

  #load<T>(includes: IncludeTree, select: () => Promise<StoredRow[]>): Promise<T[]> {
    return this.#databaseAccess.run(async () => {
      const entries = this.unitOfWork.loadedRows.track(await select());
      await this.#navigations.loadOwned(entries);
      await this.#navigations.include(entries, includes);
      return entries.map(({ entity }) => entity as T);
    });
  }

  #queriedType(entityClass: EntityClass): EntityType {
    const type = this.#context.model.entityType(entityClass);
    if (!type.isOwned) return type;
    throw invalidQuery(
      `${type.name} is owned, and is loaded with its owner. Query ${type.ownership!.principal.name}.`,
    );
  }
}
