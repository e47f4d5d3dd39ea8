import { diagnostic, ModelError } from '../common/diagnostic';
import type { EntityClass } from '../common/entity-class';
import type { Model } from '../model/model';
import type { DialectName } from '../sql/dialect';
import { schemaSql } from '../sql/schema-sql';
import { queryOn, type Database } from './database';
import { StoreContext } from './store-context';
import { checkOptionNames } from './query/query-arguments';
import { Session, type TransactionOptions } from './session';

/** The options of {@link Store}. */
export interface StoreOptions {
  readonly model: Model;
  /** Your Kysely instance. The store never closes it. */
  readonly db: Database;
  readonly dialect: Exclude<DialectName, 'sqlserver'>;
}

/** An expression for a `SELECT`, and the name to give it. */
export interface ColumnSelection {
  readonly sql: string;
  readonly name: string;
}

/**
 * Connects a model to a database. Make one at start-up, and a session from it for each unit of work.
 *
 * @example
 * ```ts
 * const store = new Store({ model, db, dialect: 'sqlite' });
 * await store.createSchema();
 * const session = store.session();
 * ```
 *
 * @throws ModelError listing each property with no known type.
 */
export class Store {
  readonly #mapping: StoreContext;
  readonly #db: Database;
  readonly #dialect: DialectName;

  constructor({ model, db, dialect }: StoreOptions) {
    expectMethod(model, 'entityType', "Store's model must be what buildModel() returned.");
    expectMethod(db, 'executeQuery', "Store's db must be a Kysely instance: new Kysely({ dialect }).");
    this.#mapping = new StoreContext(model, dialect);
    this.#db = db;
    this.#dialect = dialect;
  }

  /** Creates the model's tables and seed rows, in a database that does not have them. */
  async createSchema(): Promise<void> {
    const statements = schemaSql(this.#mapping.model, this.#dialect);
    const runAll = async (db: Database): Promise<void> => {
      const query = queryOn(db);
      for (const statement of statements) await query(statement);
    };
    await (this.#db.isTransaction ? runAll(this.#db) : this.#db.transaction().execute(runAll));
  }

  /** Starts a unit of work. It holds no connection, and needs no closing. */
  session(options: TransactionOptions = {}): Session {
    checkOptionNames('session()', options, ['transaction']);
    return Session.open(this.#mapping, options.transaction ?? this.#db);
  }

  /**
   * What to select so that `session.track()` reads every value exactly, whatever the driver does to big
   * numbers and dates. `alias` is what the query calls the table.
   *
   * @example
   * ```ts
   * const columns = store.columns(Post).map((column) => sql.raw(column.sql).as(column.name));
   * const posts = await session.track(Post, await db.selectFrom('Post').select(columns).execute());
   * ```
   */
  columns(entityClass: EntityClass, alias?: string): ColumnSelection[] {
    const { model, queries, schema } = this.#mapping;
    const { table, columns } = this.#mapping.readerOf(model.entityType(entityClass));
    const prefix = alias === undefined ? table.sql : schema.dialect.quote(alias);
    return columns.map(({ type, sql, name }) => ({ sql: queries.select(type, `${prefix}.${sql}`), name }));
  }
}

function expectMethod(value: unknown, method: string, message: string): void {
  if (typeof (value as Record<string, unknown> | undefined)?.[method] === 'function') return;
  throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
}
