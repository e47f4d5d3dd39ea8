import { KyselyExecutor, type QueryRunner } from '../connection';
import type { EntityType } from '../model';
import { SchemaMapping } from '../relational';
import type { QueryDialect } from '../sql';
import { StoreContext } from './store-context';

/** Gives the context for one database schema. It reads the catalog when an operation first needs it. */
export class ContextSource {
  #context: StoreContext;

  constructor(
    readonly mapping: SchemaMapping,
    dialect: QueryDialect,
  ) {
    this.#context = new StoreContext(mapping, dialect);
  }

  /** The context as it is now, perhaps with no catalog. */
  get current(): StoreContext {
    return this.#context;
  }

  /** A context that knows the tables of those types. A table that was missing may have been created since. */
  withCatalog(runner: QueryRunner, types: readonly EntityType[]): StoreContext | Promise<StoreContext> {
    const context = this.#context;
    return types.every((type) => context.liveTableOf(type)) ? context : this.readCatalog(runner);
  }

  /** Two callers never share one read: on a single connection, one of them may be in a transaction that blocks the other. */
  async readCatalog(runner: QueryRunner): Promise<StoreContext> {
    const { mapping } = this;
    const { dialect } = this.#context;
    const reading = await dialect.readCatalog(
      new KyselyExecutor(this.#context, runner),
      mapping.tablesAndViews,
    );
    return (this.#context = new StoreContext(mapping, reading.dialect ?? dialect, reading.catalog));
  }

  /** A statement may have failed because a table was altered. */
  forgetCatalog(): void {
    if (this.#context.catalog) this.#context = new StoreContext(this.mapping, this.#context.dialect);
  }
}

/** An application may have a schema for each of thousands of tenants. */
const MOST_SCHEMAS = 256;

/** A store's context sources: its own, and one for each schema that `withSchema()` has named lately. */
export class ContextSources {
  readonly main: ContextSource;
  readonly #bySchema = new Map<string, ContextSource>();

  constructor(mapping: SchemaMapping, dialect: QueryDialect) {
    this.main = new ContextSource(mapping, dialect);
  }

  of(schema: string | undefined): ContextSource {
    if (schema === undefined) return this.main;
    const { model, dialect } = this.main.mapping;
    const source =
      this.#bySchema.get(schema) ??
      new ContextSource(new SchemaMapping(model, dialect, schema), this.main.current.dialect);
    // A Map keeps the order of insertion, so the first key is the one that was used longest ago.
    this.#bySchema.delete(schema);
    this.#bySchema.set(schema, source);
    if (this.#bySchema.size > MOST_SCHEMAS) this.#bySchema.delete(this.#bySchema.keys().next().value!);
    return source;
  }
}
