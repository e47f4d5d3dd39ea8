import { CompiledQuery, Kysely, type DatabaseConnection, type Dialect } from 'kysely';
import { ConcurrencyCheck, Key, Property } from 'relata';
import { join } from 'node:path';
import { Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { closeDatabases, onDatabases, TestDatabase, type DialectName } from '../support/databases';
import { modelOf } from '../support/models';
import { make, times } from '../support/objects';
import { folderWith } from '../support/processes';

/** Ends a connection from inside, as a restart of the server would. SQLite has none to lose, so it only fails. */
async function lose(dialect: DialectName, execute: DatabaseConnection['executeQuery']) {
  if (dialect === 'sqlite') throw new Error('disk I/O error');
  const sql =
    dialect === 'postgres' ? 'SELECT pg_terminate_backend(pg_backend_pid())' : 'KILL CONNECTION_ID()';
  await execute(CompiledQuery.raw(sql)).catch(() => {});
}

/** A dialect that calls `before` ahead of each statement, BEGIN and COMMIT among them. */
function intercepted(
  dialect: Dialect,
  before: (execute: DatabaseConnection['executeQuery']) => Promise<void>,
): Dialect {
  const driver = dialect.createDriver();
  const acquire = driver.acquireConnection.bind(driver);
  const patched = new WeakSet<DatabaseConnection>();
  driver.acquireConnection = async () => {
    const connection = await acquire();
    const execute = connection.executeQuery.bind(connection);
    if (!patched.has(connection))
      connection.executeQuery = (query) => before(execute).then(() => execute(query));
    patched.add(connection);
    return connection;
  };
  return Object.assign(dialect, { createDriver: () => driver });
}

async function createDatabase(dialect: DialectName, model = blogging, entities: object[] = twoBlogs().blogs) {
  const database = await TestDatabase.create(dialect, join(folderWith(), 'data.sqlite'));
  const store = database.storeFor(model);
  await store.createSchema();
  const session = store.session();
  session.add(entities);
  await session.save();
  return database;
}

const contentsOf = async (database: TestDatabase) => [
  await database.rows('Blog', 'name'),
  await database.rows('Post', 'title'),
  await database.count('PostTag'),
];

onDatabases((dialect) => {
  /** Says whether the save was long enough to reach that statement. */
  async function survivesLossAt(statement: number) {
    const database = await createDatabase(dialect);
    const before = await contentsOf(database);
    let remaining = Infinity;
    const faulty = intercepted(database.kyselyDialect(), async (execute) => {
      if (--remaining === 0) await lose(dialect, execute);
    });
    const db = new Kysely<any>({ dialect: faulty });
    const session = database.storeFor(blogging, db).session();
    const [first, second] = await session.findMany(Blog, { include: ['posts.tags'] });
    const added = make(Blog, {
      name: 'third',
      posts: times(2, () => make(Post, { title: 'new', tags: [new Tag()] })),
    });
    first!.name = 'edited';
    session.add(added);
    session.remove(second!);

    remaining = statement;
    const error = await session.save().then(
      () => undefined,
      (thrown: Error) => thrown,
    );
    if (error) {
      expect([error.name, added.id, await contentsOf(database)]).toEqual(['SaveError', undefined, before]);
      await session.save();
    }
    expect(await contentsOf(database)).toEqual([
      [['edited'], ['third']],
      [['new'], ['new'], ['one'], ['two']],
      4,
    ]);
    await db.destroy();
    await closeDatabases();
    return error !== undefined;
  }

  test('a connection that is lost at any statement of a save leaves none of it, and a retry saves all', async () => {
    let statement = 1;
    while (await survivesLossAt(statement)) statement++;
    expect(statement).toBeGreaterThan(9);
  });

  test('two writers race on one row 200 times, and no update is lost', async () => {
    class Counter {
      @Key() id!: number;
      @Property({ type: 'int' }) total = 0;
      @ConcurrencyCheck() @Property({ type: 'int' }) version = 0;
    }
    const model = modelOf(Counter);
    const database = await createDatabase(dialect, model, [new Counter()]);
    const stores = [database.db, database.connect()].map((db) => database.storeFor(model, db));
    const outcomes = new Set<string>();
    for (let round = 0; round < 200; round++) {
      const sessions = stores.map((store) => store.session());
      for (const session of sessions) {
        const counter = (await session.find(Counter, 1))!;
        Object.assign(counter, { total: counter.total + 1, version: counter.version + 1 });
      }
      const results = await Promise.allSettled(sessions.map((session) => session.save()));
      outcomes.add(
        results
          .map((result) => (result.status === 'rejected' ? result.reason.name : 'saved'))
          .sort()
          .join(),
      );
    }
    expect([[...outcomes], await database.rows('Counter', 'total')]).toEqual([
      ['ConcurrencyError,saved'],
      [[200]],
    ]);
  });
});
