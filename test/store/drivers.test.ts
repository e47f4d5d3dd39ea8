import SqliteDatabase from 'better-sqlite3';
import { CompiledQuery, Kysely, sql, SqliteDialect } from 'kysely';
import { Key } from 'relata';
import { Store } from 'relata/store';
import { Blog, blogging, Post } from '../support/blogging';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, times } from '../support/objects';

const namedBlogs = () => times(5, (n) => make(Blog, { name: `blog ${n}` }));
const rowsOf = (blogs: Blog[]) => blogs.map(({ id, name }) => [id, name]);

test('keys compare by their declared type where SQLite returns every integer as a bigint', async () => {
  const database = new SqliteDatabase(':memory:').defaultSafeIntegers();
  const store = new Store({
    model: blogging,
    db: new Kysely({ dialect: new SqliteDialect({ database }) }),
    dialect: 'sqlite',
  });
  await store.createSchema();
  const session = store.session();
  const blog = make(Blog, { posts: [new Post(), new Post()] });
  session.add(blog);
  await session.save();
  expect(await session.find(Blog, 1, { include: ['posts'] })).toBe(blog);
  expect(idsOf(blog.posts)).toEqual([1, 2]);
});

test("a key that the driver has rounded is refused in the user's own rows", async () => {
  class Event {
    @Key() id!: bigint;
  }
  const { session, database } = await openStore(
    'sqlite',
    modelOf(Event),
    make(Event, { id: 2n ** 53n + 1n }),
  );
  await expect(session.track(Event, await database.run('SELECT * FROM Event'))).rejects.toThrow(
    'Select store.columns()',
  );
});

test('a key column that SQLite does not number is a clear error, and the row is not kept', async () => {
  const database = await TestDatabase.create('sqlite');
  await database.run('CREATE TABLE Blog (id INT PRIMARY KEY, name TEXT)');
  const session = database.storeFor(blogging).session();
  session.add(new Blog());
  await expect(session.save()).rejects.toThrow('generated no value for Blog.id');
  expect(await database.count('Blog')).toBe(0);
});

onDatabases(
  (dialect) => {
    test('each object gets its own key where the server counts in steps', async () => {
      const { session, database } = await openStore(dialect, blogging);
      const blogs = namedBlogs();
      session.add(blogs);
      await database.db.transaction().execute(async (transaction) => {
        await sql`SET SESSION auto_increment_increment = 7`.execute(transaction);
        await session.save({ transaction });
      });
      expect([idsOf(blogs), await database.rows('Blog', 'id', 'name')]).toEqual([
        [1, 8, 15, 22, 29],
        rowsOf(blogs),
      ]);
    });
  },
  ['mysql'],
);

onDatabases(
  (dialect) => {
    test.each(['serial', 'integer GENERATED ALWAYS AS IDENTITY (START 100 INCREMENT -1 MAXVALUE 100)'])(
      'each object gets its own key from an existing column of the type %s',
      async (type) => {
        const database = await TestDatabase.create(dialect);
        await database.run(`CREATE TABLE "Blog" (id ${type} PRIMARY KEY, name text)`);
        const [session, blogs] = [database.storeFor(blogging).session(), namedBlogs()];
        session.add(blogs);
        await session.save();
        expect((await database.rows('Blog', 'name', 'id')).map((row) => row.reverse())).toEqual(
          rowsOf(blogs),
        );
      },
    );
  },
  ['postgres'],
);

onDatabases(
  (dialect) => {
    test('the query of the catalog is cheap enough that the server does not compile it first', async () => {
      const { database } = await openStore(dialect, blogging);
      const [ofCatalog] = await database.statementsOf(() =>
        database.storeFor(blogging).session().find(Blog, 1),
      );
      const explain = CompiledQuery.raw(`EXPLAIN (FORMAT JSON) ${ofCatalog}`, ['[[null, "Blog"]]']);
      const { rows } = await database.db.executeQuery<any>(explain);
      const defaultJitAboveCost = 100_000;
      expect(rows[0]['QUERY PLAN'][0].Plan['Total Cost']).toBeLessThan(defaultJitAboveCost);
    });
  },
  ['postgres'],
);
