import {
  buildModel,
  Entity,
  Navigation,
  Owned,
  Property,
  Required,
  type BuildOptions,
  type Model,
} from 'relata';
import {
  migrate,
  MigrationError,
  planMigration,
  verifySchema,
  type Answer,
  type MigrateOptions,
  type Migration,
  type MigrationProgress,
  type Step,
} from 'relata/migrations';
import { Kysely, sql, type DatabaseConnection } from 'kysely';
import { readSchema } from '../../src/dialects/introspectors';
import { TestDatabase, type DialectName } from '../support/databases';
import { classNamed } from '../support/models';

/** `'string'`, `'string(80)?'`, `'Blog'`, `'Blog?'` or `'[Post]'`. With no `?` it is required. `null` leaves out the `id`. */
export type Member = string | [type: string, options: object] | null;

/** Classes by heading: `'Post'`, `'owned Address'`, `'abstract Payment'` or `'Card extends Payment'`. */
export type Classes = Record<string, Record<string, Member>>;

export type Configure = (entity: (name: string) => any, classes: Record<string, any>) => unknown;

/** A model in a few lines. Each root class has an `id` of type `int` unless it says otherwise. */
export function modelFrom(headings: Classes, configure?: Configure, options: BuildOptions = {}): Model {
  const classes: Record<string, any> = {};
  const entities = [];
  for (const [heading, members] of Object.entries(headings)) {
    const [, modifier, name, base] = /^(?:(owned|abstract) )?(\w+)(?: extends (\w+))?$/.exec(heading)!;
    const made = (classes[name!] = classNamed(name!, base ? classes[base] : undefined));
    if (modifier === 'owned') Owned()(made);
    else entities.push(made);
    if (modifier === 'abstract') Entity({ abstract: true })(made);
    const key: Record<string, Member> = base || modifier === 'owned' ? {} : { id: 'int' };
    for (const [member, given] of Object.entries<Member>({ ...key, ...members })) {
      if (given !== null) declare(made, member, typeof given === 'string' ? [given, {}] : given, classes);
    }
  }
  return buildModel({
    ...options,
    entities,
    configure: (builder) => configure?.((name) => builder.entity(classes[name]), classes),
  });
}

function declare(
  { prototype }: any,
  member: string,
  [text, options]: [string, object],
  classes: Record<string, any>,
) {
  const [, bracket, type, length, optional] = /^(\[?)(\w+)(?:\((\d+)\))?\]?(\??)$/.exec(text)!;
  if (/^[A-Z]/.test(type!))
    Navigation(() => (bracket ? [classes[type!]] : classes[type!]))(prototype, member);
  else
    Property({ type: type as 'string', ...(length ? { maxLength: Number(length) } : {}), ...options })(
      prototype,
      member,
    );
  if (!optional && !bracket) Required()(prototype, member);
}

export function plan(earlier: Migration[], model: Model, ...answers: Answer[]): Migration {
  return named(`step${earlier.length + 1}`, earlier, model, ...answers);
}

/** A migration that has been through JSON, as a stored one has. */
export function named(name: string, earlier: Migration[], model: Model, ...answers: Answer[]): Migration {
  return JSON.parse(JSON.stringify(planMigration(earlier, model, { name, answers })));
}

export async function failureOf(work: () => unknown): Promise<MigrationError> {
  try {
    await work();
  } catch (error) {
    if (error instanceof MigrationError) return error;
    throw error;
  }
  throw new Error('It did not fail.');
}

export function questionsOf(before: Model, after: Model, ...answers: Answer[]) {
  try {
    plan([plan([], before)], after, ...answers);
    return [];
  } catch (error) {
    if (error instanceof MigrationError && error.questions.length > 0) return error.questions;
    throw error;
  }
}

/** Every table's definition. Only SQLite could put a new column anywhere but last, so the columns' order is left out. */
export async function definitionsOf({ db, dialect }: Pick<TestDatabase, 'db' | 'dialect'>) {
  const { tables } = await readSchema({ db, dialect });
  return tables
    .filter(({ name }) => name !== 'relata_migrations')
    .map((table) => ({ ...table, columns: table.columns.toSorted((a, b) => (a.name < b.name ? -1 : 1)) }));
}

async function freshDefinitions(dialect: DialectName, model: Model) {
  const fresh = await TestDatabase.create(dialect);
  await fresh.storeFor(model).createSchema();
  return definitionsOf(fresh);
}

/** The definitions and all rows. */
export async function contentsOf(database: TestDatabase) {
  const tables = await definitionsOf(database);
  const rows = [];
  for (const { name, columns } of tables) {
    const all = await database.run(`SELECT * FROM "${name}"`);
    rows.push(all.map((row) => JSON.stringify(columns.map((column) => row[column.name]))).sort());
  }
  return { tables, rows };
}

/** A database that follows one model after another. */
export class Project {
  readonly migrations: Migration[] = [];
  readonly events: MigrationProgress[] = [];

  private constructor(readonly database: TestDatabase) {}

  static async start(dialect: DialectName, model: Model, ...statements: string[]) {
    return Project.on(await TestDatabase.create(dialect), model, ...statements);
  }

  /** As after `migrate baseline`: these statements have made the tables. */
  static async adopt(dialect: DialectName, model: Model, ...statements: string[]) {
    const project = await Project.start(dialect, model);
    const names = (await definitionsOf(project.database)).map(({ name }) => `"${name}"`);
    const drops = dialect === 'sqlite' ? names : [names.reverse().join(', ')];
    for (const text of [...drops.map((each) => `DROP TABLE ${each}`), ...statements])
      await project.database.run(text);
    return project;
  }

  static async on(database: TestDatabase, model: Model, ...statements: string[]) {
    const project = new Project(database);
    project.add(model);
    await project.migrate();
    for (const statement of statements) await database.run(statement);
    return project;
  }

  add(model: Model, ...answers: Answer[]) {
    this.migrations.push(plan(this.migrations, model, ...answers));
    return this.migrations.at(-1)!;
  }

  migrate(to?: string | null, options: Partial<MigrateOptions> = {}) {
    const { db, dialect } = this.database;
    const onProgress = (event: MigrationProgress) => void this.events.push(event);
    return migrate({ db, dialect, migrations: this.migrations, to, onProgress, ...options });
  }

  /** Puts steps of the user's own into the last migration. */
  editSteps(edit: (steps: readonly Step[]) => Step[]) {
    const last = this.migrations.pop()!;
    this.migrations.push({ ...last, steps: edit(last.steps) });
  }

  /** The error that stops the last migration, which must leave the database as it was. The migration is then removed. */
  async refusal(options: Partial<MigrateOptions> = {}) {
    const before = await contentsOf(this.database);
    const error = await failureOf(() => this.migrate(undefined, options));
    this.migrations.pop();
    expect(await contentsOf(this.database)).toEqual(before);
    expect(await this.database.count('relata_migrations')).toBe(this.migrations.length);
    return error;
  }

  /** The values of a query's first row. */
  async values(query: string) {
    return Object.values((await this.database.run(query))[0]);
  }

  /** Migrates to a model, after which the database must be as a fresh one is. */
  async change(model: Model, ...answers: Answer[]) {
    this.add(model, ...answers);
    await this.migrateTo(model);
  }

  async migrateTo(model: Model) {
    await this.migrate();
    const { db, dialect } = this.database;
    expect(await verifySchema({ model, db, dialect })).toEqual([]);
    // A second database takes long to make on a server. The law makes that comparison there.
    if (dialect === 'sqlite') await this.expectFresh(model);
  }

  async expectFresh(model: Model) {
    expect(await definitionsOf(this.database)).toEqual(await freshDefinitions(this.database.dialect, model));
  }

  /** The rows that stop a migration. */
  async blockedBy(model: Model, ...answers: Answer[]) {
    this.add(model, ...answers);
    const error = await this.refusal();
    if (error.code !== 'rows-in-the-way') throw error;
    return error.blocked;
  }

  async back() {
    await this.migrate(this.migrations.at(-2)!.name);
    this.migrations.pop();
  }

  rows(table: string, ...columns: string[]) {
    return this.database.rows(table, ...columns);
  }

  /** Plain objects, as the store reads them. */
  load(model: Model, type: string, options: object = {}): Promise<any[]> {
    const { class: entityClass, primaryKey } = model.entityType(type);
    const orderBy = primaryKey.map(({ name }) => ({ [name]: 'asc' }));
    return this.database
      .storeFor(model)
      .session()
      .findMany(entityClass!, { orderBy, ...options } as never);
  }
}

/** Connects to a database through a function that runs before each statement. It may wait, or throw. */
export function intercepted(database: TestDatabase, before: (text: string) => unknown) {
  const dialect = database.kyselyDialect();
  const driver = dialect.createDriver();
  const acquire = driver.acquireConnection.bind(driver);
  const wrapped = new WeakSet<DatabaseConnection>();
  driver.acquireConnection = async () => {
    const connection: DatabaseConnection = await acquire();
    if (wrapped.has(connection)) return connection;
    const execute = connection.executeQuery.bind(connection);
    connection.executeQuery = async (query) => {
      await before(query.sql);
      return execute(query);
    };
    wrapped.add(connection);
    return connection;
  };
  dialect.createDriver = () => driver;
  return new Kysely<any>({ dialect });
}

/** Runs statements in a transaction on another connection, and leaves it open. Returns a function that commits it. */
export async function openTransaction(database: TestDatabase, ...statements: string[]) {
  const transaction = await database.connect().startTransaction().execute();
  for (const text of statements) {
    await sql.raw(database.dialect === 'mysql' ? text.replaceAll('"', '`') : text).execute(transaction);
  }
  return () => transaction.commit().execute();
}
