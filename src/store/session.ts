import type { EntityClass } from '../common/entity-class';
import { groupBy } from '../common/collections';
import type { EntityType } from '../model/model';
import { Tracker, type Entry } from '../tracking';
import { queryOn, type Database } from './database';
import { invalidQuery } from './errors';
import { parseIncludes, type IncludeTree } from './query/include-tree';
import type { StoreContext } from './store-context';
import { NavigationLoader } from './query/navigation-loader';
import { PlanWriter } from './save/change-set-writer';
import { checkOptionNames, keyCells } from './query/query-arguments';
import type { FindManyOptions, FindOptions, KeyPart } from './query/query-types';
import { RowLoader } from './query/row-loader';
import { Mutex } from './mutex';
import { columnNamesIn } from './query/users-rows';
import { validatePlan } from './validate/validate-changes';

/** The options of `store.session()` and of `session.save()`. */
export interface TransactionOptions {
  /** A Kysely transaction to work in. If it is rolled back after a save, start a new session. */
  readonly transaction?: Database;
}

/** How many rows a save wrote. Those that the database's own cascades reached are not counted. */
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
  readonly #mapping: StoreContext;
  readonly #db: Database;
  readonly #rows: RowLoader;
  readonly #navigations: NavigationLoader;
  readonly #saves = new Mutex();
  /** A load that ran during a save's writes would track rows that the save is about to claim or delete. */
  readonly #databaseAccess = new Mutex();

  private constructor(mapping: StoreContext, db: Database) {
    super(mapping.model);
    this.#mapping = mapping;
    this.#db = db;
    this.#rows = new RowLoader(mapping, this.unitOfWork.loadedRows, queryOn(db));
    this.#navigations = new NavigationLoader(this.#rows);
  }

  /** @internal */
  static open(mapping: StoreContext, db: Database): Session {
    return new Session(mapping, db);
  }

  /** The stored or added entity with that primary key, or `undefined`. A composite key is an array, in the key's order. */
  async find<T extends object, Path extends string = never>(
    entityClass: EntityClass<T>,
    key: KeyPart | readonly KeyPart[],
    options: FindOptions<T, Path> = {},
  ): Promise<T | undefined> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('find()', options, ['include']);
    const cells = keyCells(type, key);
    const [stored] = await this.#load<T>(parseIncludes(type, options.include), () =>
      this.#rows.selectByKeys(type, type.primaryKey, [cells]),
    );
    return stored ?? (this.unitOfWork.loadedRows.findAdded(type, cells) as T | undefined);
  }

  /** The entities whose stored rows match. Unsaved edits are kept, but play no part in the matching. */
  async findMany<T extends object, Path extends string = never>(
    entityClass: EntityClass<T>,
    options: FindManyOptions<T, Path> = {},
  ): Promise<T[]> {
    const type = this.#queriedType(entityClass);
    checkOptionNames('findMany()', options, ['where', 'orderBy', 'limit', 'offset', 'include']);
    return this.#load(parseIncludes(type, options.include), () => this.#rows.select(type, options));
  }

  /**
   * Tracks the rows of a query of your own, and returns an entity for each. They need every column of the class.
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
    const names = columnNamesIn(this.#mapping.readerOf(type), rows);
    return this.#load(parseIncludes(type, options.include), () =>
      Promise.resolve(this.#rows.track(type, rows as Record<string, unknown>[], names)),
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
    await this.#databaseAccess.take(async () => {
      // An edited foreign key decides which principal is loaded.
      this.unitOfWork.detectChangesOf(entries);
      for (const { group, tree } of loads) await this.#navigations.include(group, tree);
    });
  }

  /**
   * Writes every change in one transaction, then gives the objects their generated keys and defaults. If it
   * fails, they stay unsaved, and it can be called again. A second call waits for the first.
   *
   * @throws RelationshipError, EntityValidationError or TrackingError before any SQL; ConcurrencyError for a
   * stale row; SaveError when the database refuses.
   */
  async save(options: TransactionOptions = {}): Promise<SaveResult> {
    checkOptionNames('save()', options, ['transaction']);
    return this.#saves.take(async () => {
      const save = this.unitOfWork.planSave();
      await validatePlan(this.#mapping.schema, save);
      const batches = save.orderWrites();
      await this.#databaseAccess.take(async () => {
        if (batches.length > 0) {
          await new PlanWriter(this.#mapping).write(options.transaction ?? this.#db, batches);
        }
        save.accept();
      });
      const counts = { insert: 0, update: 0, delete: 0 };
      for (const { kind } of save.changeSet.rows) counts[kind]++;
      return { inserted: counts.insert, updated: counts.update, deleted: counts.delete };
    });
  }

  #load<T>(includes: IncludeTree, select: () => Promise<Entry[]>): Promise<T[]> {
    return this.#databaseAccess.take(async () => {
      const entries = await select();
      await this.#navigations.loadOwned(entries);
      await this.#navigations.include(entries, includes);
      return entries.map(({ entity }) => entity as T);
    });
  }

  #queriedType(entityClass: EntityClass): EntityType {
    const type = this.#mapping.model.entityType(entityClass);
    if (!type.isOwned) return type;
    throw invalidQuery(
      `${type.name} is owned, and is loaded with its owner. Query ${type.ownership!.principal.name}.`,
    );
  }
}
