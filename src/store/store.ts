import {
  KyselyExecutor,
  queryRunnerOf,
  schemaOf,
  throwDriverError,
  withoutPlugins,
  type Database,
} from '../connection';
import { dialectNamed, queryDialectNamed } from '../dialects';
import { diagnostic, ModelError, type Model } from '../model';
import {
  checkServer,
  mappingProblems,
  quoteTable,
  SchemaMapping,
  scriptOf,
  type DialectName,
} from '../relational';
import { columnNode, command } from '../sql';
import type { PendingChange } from '../tracking';
import type { EntityClass } from '../util/entity-class';
import { nearestName } from '../util/nearest-name';
import { shown } from '../util/text';
import { ContextSources, type ContextSource } from './context-source';
import { checkOptionNames } from './query/query-arguments';
import { parseFilters } from './query/query-filters';
import type { SaveHooks } from './save/save-hooks';
import { Session, type SessionOptions } from './session';

/** The options of {@link Store}. */
export interface StoreOptions {
  readonly model: Model;
  /** Your Kysely instance. The store never closes it. */
  readonly db: Database;
  readonly dialect: Exclude<DialectName, 'sqlserver'>;
  /**
   * Awaited once in each `save()`, before validation. `changes` is what `preview()` gives. The hook may load, add, remove
   * and edit entities, and those edits are saved with the rest. If it throws, nothing is saved.
   */
  readonly beforeSave?: (changes: readonly PendingChange[], session: Session) => unknown;
  /**
   * Awaited after each `save()` that wrote rows. The entities have their generated values by then. If it throws, the save
   * still succeeds, and the error goes to `onAfterSaveError`.
   */
  readonly afterSave?: (changes: readonly PendingChange[], session: Session) => unknown;
  /** Gets the errors that `afterSave` throws. By default they are printed with `console.error`. */
  readonly onAfterSaveError?: (error: unknown, session: Session) => unknown;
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
  readonly #sources: ContextSources;
  readonly #db: Database;
  readonly #hooks: SaveHooks<Session>;

  constructor(options: StoreOptions) {
    const { model, db, dialect, beforeSave, afterSave, onAfterSaveError } = options;
    expectMethod(model, 'entityType', "Store's model must be what buildModel() returned.");
    expectMethod(db, 'executeQuery', "Store's db must be a Kysely instance: new Kysely({ dialect }).");
    refuseMisspeltHooks(options);
    const queries = queryDialectNamed(dialect);
    this.#sources = new ContextSources(checkedMapping(model, dialect), queries);
    this.#db = db;
    this.#hooks = checkedHooks({ beforeSave, afterSave, onAfterSaveError });
  }

  /** Creates the model's tables and seed rows, in a database that does not have them. */
  async createSchema(): Promise<void> {
    const source = this.#sourceFor();
    const statements = scriptOf(source.mapping);
    const plain = withoutPlugins(this.#db);
    await checkServer(source.mapping, queryRunnerOf(plain));
    const runAll = async (db: Database): Promise<void> => {
      const executor = new KyselyExecutor(source.current, db);
      try {
        for (const statement of statements) await executor.run(command(statement));
        await source.readCatalog(db);
      } catch (error) {
        throwDriverError(error);
      }
    };
    await (plain.isTransaction ? runAll(plain) : plain.transaction().execute(runAll));
  }

  /** Starts a unit of work. It holds no connection, and needs no closing. */
  session(options: SessionOptions = {}): Session {
    checkOptionNames('session()', options, ['transaction', 'filters']);
    const source = this.#sourceFor(options.transaction);
    const filters = parseFilters(source.mapping.model, options.filters);
    return Session.open(source, options.transaction ?? this.#db, this.#hooks, filters);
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
    const context = this.#sourceFor().current;
    const { model, dialect, mapping } = context;
    const { quote } = mapping.dialect;
    const type = model.entityType(entityClass);
    const qualifier = alias === undefined ? quoteTable(mapping.tableOf(type), quote) : quote(alias);
    return context.readerOf(type).codecs.map((codec) => {
      const { name } = codec.mapping;
      return { sql: dialect.newCompiler().expression(codec.select(columnNode(name, qualifier))), name };
    });
  }

  #sourceFor(transaction?: Database): ContextSource {
    return this.#sources.of((transaction && schemaOf(transaction)) ?? schemaOf(this.#db));
  }
}

function checkedMapping(model: Model, dialectName: DialectName): SchemaMapping {
  const mapping = new SchemaMapping(model, dialectNamed(dialectName));
  const problems = mappingProblems(mapping);
  if (problems.length > 0) throw new ModelError(problems);
  return mapping;
}

const HOOK_NAMES = ['beforeSave', 'afterSave', 'onAfterSaveError'];

/** Other unknown options are ignored, because a program may pass its own settings object. */
function refuseMisspeltHooks(options: StoreOptions): void {
  for (const [name, value] of Object.entries(options)) {
    const meant = typeof value === 'function' && nearestName(name, HOOK_NAMES, 2);
    if (!meant || HOOK_NAMES.includes(name) || meant in options) continue;
    const message = `Store has no hook called ${shown(name)}. Did you mean '${meant}'?`;
    throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
  }
}

function checkedHooks(hooks: SaveHooks<Session>): SaveHooks<Session> {
  for (const [name, hook] of Object.entries(hooks)) {
    if (hook === undefined || typeof hook === 'function') continue;
    const message = `Store's ${name} must be a function, not ${shown(hook)}.`;
    throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
  }
  return hooks;
}

function expectMethod(value: unknown, method: string, message: string): void {
  if (typeof (value as Record<string, unknown> | undefined)?.[method] === 'function') return;
  throw new ModelError([diagnostic('invalid-argument', undefined, undefined, message)]);
}
