import { CamelCasePlugin, sql } from 'kysely';
import { buildModel, Key, Navigation, Property, snakeCase, type Ref } from 'relata';
import { Store, type FindManyOptions, type Where } from 'relata/store';
import { Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { onDatabases, openStore, TestDatabase } from '../support/databases';
import { modelOf } from '../support/models';
import { errorOf, idsOf, make, rejectionOf, times } from '../support/objects';

onDatabases((dialect) => {
  const openBlogs = () => openStore(dialect, blogging, twoBlogs().blogs);

  test('filters match as they would in memory, nulls included', async () => {
    const { session } = await openBlogs();
    const cases: [Where<Post>, number[]][] = [
      [{ blogId: 1, title: 'two' }, [2]],
      [{ rating: null }, [3]],
      [{ rating: { ne: null } }, [1, 2]],
      [{ rating: { ne: 5 } }, [2, 3]],
      [{ rating: { in: [] } }, []],
      [{ rating: { in: [3, null] } }, [2, 3]],
      [{ rating: { notIn: [3, 4] } }, [1, 3]],
      [{ rating: { notIn: [] } }, [1, 2, 3]],
      [{ rating: { gt: 3, lte: 5 } }, [1]],
      [{ rating: { gte: 3, lt: 5 } }, [2]],
      [{ title: { in: ["'; --", 'one'] } }, [1]],
    ];
    for (const [where, ids] of cases)
      expect([where, idsOf(await session.findMany(Post, { where }))]).toEqual([where, ids]);
  });

  test('rows are ordered and paged, with the key settling ties', async () => {
    const { session } = await openBlogs();
    const ids = async (options: FindManyOptions<Post>) => idsOf(await session.findMany(Post, options));
    expect(await ids({ orderBy: { blogId: 'desc' } })).toEqual([3, 1, 2]);
    expect(await ids({ orderBy: [{ blogId: 'asc' }, { title: 'desc' }], limit: 2 })).toEqual([2, 1]);
    expect([await ids({ offset: 2 }), await ids({ limit: 0 })]).toEqual([[3], []]);
  });

  test('each step of an include is one query, and an included collection with no rows is empty', async () => {
    const { session, database } = await openBlogs();
    let blogs: Blog[] = [];
    const load = async () =>
      (blogs = await session.findMany(Blog, { include: ['posts.tags', 'posts.author', 'posts.blog'] }));
    expect(await database.statementsOf(load)).toHaveLength(4);
    expect(blogs.flatMap(({ posts }) => posts.map(({ tags }) => idsOf(tags)))).toEqual([[1, 2], [], []]);
    expect(blogs[0]!.posts.map(({ author }) => author?.id ?? author)).toEqual([1, null]);
    expect(idsOf(blogs[0]!.posts[0]!.tags[0]!.posts)).toEqual([1]);
  });

  test('a row has one object, and loading it again keeps unsaved edits', async () => {
    const { session } = await openBlogs();
    const blog = (await session.find(Blog, 1, { include: ['posts'] }))!;
    blog.name = 'edited';
    blog.posts.pop();
    expect(await session.find(Blog, '1', { include: ['posts'] })).toBe(blog);
    expect([blog.name, idsOf(blog.posts)]).toEqual(['edited', [1]]);
    expect(await session.find(Blog, 9)).toBeUndefined();
    session.add(make(Blog, { id: 9, name: 'unsaved' }));
    expect(await session.find(Blog, 9)).toMatchObject({ name: 'unsaved' });
  });

  test('loading a principal does not undo an edit of the reference to it', async () => {
    const { session, database } = await openBlogs();
    const second = (await session.find(Blog, 2))!;
    (await session.find(Post, 1))!.blog = second;
    await session.find(Blog, 1);
    await session.save();
    expect((await database.rows('Post', 'id', 'blogId'))[0]).toEqual([1, 2]);
  });

  test('a link that turns out to exist is not inserted again', async () => {
    const { session } = await openBlogs();
    const post = (await session.find(Post, 1))!;
    post.tags.push((await session.find(Tag, 1))!);
    await session.load(post, 'tags');
    expect([idsOf(post.tags), await session.save()]).toEqual([
      [1, 2],
      { inserted: 0, updated: 0, deleted: 0 },
    ]);
  });

  test('a navigation is loaded later, by the foreign key as it is now', async () => {
    const { session } = await openBlogs();
    const post = (await session.find(Post, 1))!;
    expect(post.blog).toBeNull();
    post.blogId = 2;
    await session.load(post, 'blog.posts');
    expect(idsOf(post.blog.posts)).toEqual([1, 3]);
    await expect(session.load(new Post(), 'blog')).rejects.toHaveProperty('code', 'not-tracked');
  });

  test("the rows of the user's own query are tracked", async () => {
    const { session, store, database } = await openBlogs();
    const rows = await database.db
      .selectFrom('Post')
      .selectAll()
      .where('title', 'like', 't%')
      .orderBy('id')
      .execute();
    const posts = await session.track(Post, rows, { include: ['blog'] });
    expect(posts.map(({ blog }) => blog.name)).toEqual(['first', 'second']);
    const columns = store.columns(Post, 'p').map((column) => sql.raw(column.sql).as(column.name));
    const exact = await database.db.selectFrom('Post as p').select(columns).where('id', '=', 2).execute();
    expect((await session.track(Post, exact))[0]).toBe(posts[0]);
    await expect(session.track(Post, [{ id: 1 }])).rejects.toThrow('lacks the column title');
  });

  test("Kysely's plugins change nothing that the store reads", async () => {
    const model = buildModel({ entities: [Blog], naming: snakeCase });
    const { database } = await openStore(dialect, model, twoBlogs().blogs);
    const db = database.db.withPlugin(new CamelCasePlugin());
    const session = database.storeFor(model, db).session();
    const [post] = await session.track(
      Post,
      await db.selectFrom('post').selectAll().where('id', '=', 3).execute(),
    );
    expect([post!.blogId, (await session.find(Post, 1))!.blogId]).toEqual([2, 1]);
  });

  test('composite keys find and include', async () => {
    class Car {
      @Key() state!: string;
      @Key() plate!: number;
      @Navigation(() => [Fine]) fines: Fine[] = [];
    }
    class Fine {
      @Key() id!: number;
      @Navigation(() => Car) car!: Car;
    }
    const cars = times(3, (plate) =>
      make(Car, { state: 'WA', plate, fines: times(plate, () => new Fine()) }),
    );
    const { session, store } = await openStore(dialect, modelOf(Car), cars);
    expect((await session.find(Car, ['WA', 2], { include: ['fines'] }))!.fines).toHaveLength(2);
    const fines = await store.session().findMany(Fine, { include: ['car'] });
    expect(fines.map(({ car }) => car.plate)).toEqual([1, 2, 2]);
    await expect(session.find(Car, 'WA')).rejects.toThrow('takes an array of 2 values');
  });

  test('a path ten steps deep loads, however long its names', async () => {
    class Link {
      @Key() id!: number;
      @Navigation(() => Link) theNextLinkInAVeryLongChain?: Link;
    }
    const chain = times(11, () => new Link()).reduce((next, link) =>
      Object.assign(link, { theNextLinkInAVeryLongChain: next }),
    );
    const { session } = await openStore(dialect, modelOf(Link), chain);
    const path = times(10, () => 'theNextLinkInAVeryLongChain').join('.');
    let link = await session.find(Link, chain.id, { include: [path as never] });
    for (let step = 0; step < 10; step++) link = link!.theNextLinkInAVeryLongChain;
    expect(link!.id).toBe(1);
  });

  test('a constructor runs, but what it puts into a navigation is not saved', async () => {
    class Crate {
      @Key() id!: number;
      @Navigation(() => [Slat]) slats = [new Slat('default')];
      #secret = 7;
      get secret() {
        return this.#secret;
      }
    }
    class Slat {
      @Key() id!: number;
      @Property() wood: string;
      constructor(wood: string) {
        this.wood = wood.toUpperCase();
      }
    }
    const { session } = await openStore(dialect, modelOf(Crate), new Crate());
    const crate = (await session.find(Crate, 1, { include: ['slats'] }))!;
    expect([crate.secret, crate.slats.map(({ wood }) => wood), session.preview()]).toEqual([
      7,
      ['DEFAULT'],
      [],
    ]);
  });
});

onDatabases(
  (dialect) => {
    class Country {
      @Key() code!: string;
      @Navigation(() => [City]) cities: City[] = [];
    }
    class City {
      @Key() id!: number;
      @Property() countryCode!: string;
      @Navigation(() => Country) country!: Ref<Country>;
    }

    test("a navigation loads where the database matches 'ABC' to 'abc'", async () => {
      const model = buildModel({
        configure(builder) {
          const type = dialect === 'sqlite' ? 'TEXT COLLATE NOCASE' : 'varchar(3)';
          builder.entity(Country).property('code').hasColumnType(type);
          builder.entity(City).property('countryCode').hasColumnType(type);
        },
      });
      const { store, database } = await openStore(dialect, model, make(Country, { code: 'abc' }));
      await database.run(`INSERT INTO "City" ("countryCode") VALUES ('ABC'), ('abc')`);
      const [upward, downward] = [store.session(), store.session()];
      expect((await upward.find(City, 1, { include: ['country'] }))!.country.code).toBe('abc');
      expect(idsOf((await downward.find(Country, 'abc', { include: ['cities'] }))!.cities).sort()).toEqual([
        1, 2,
      ]);
      expect([upward.preview(), downward.preview()]).toEqual([[], []]);
    });
  },
  ['sqlite', 'mysql'],
);

describe('options that may come from a request', () => {
  const tooDeep = times(33, (step) => (step % 2 ? 'posts' : 'blog')).join('.');

  test.each([
    [{ where: { title: undefined } }, 'Post.title is undefined'],
    [{ where: { id: { in: [1, undefined] } } }, 'Post.id is undefined'],
    [{ where: { id: {} } }, 'The filter on Post.id is empty'],
    [{ where: { titel: 'x' } }, "Did you mean 'title'?"],
    [JSON.parse('{"where":{"__proto__":{"id":1}}}'), "'__proto__', which is not a property"],
    [{ where: { constructor: 1 } }, "'constructor', which is not a property"],
    [{ where: { blog: 'x' } }, 'must be an object, a Blog or null'],
    [{ where: { id: { $gt: 0 } } }, "no test called '$gt'"],
    [{ where: { id: [1, 2] } }, 'must be a whole number, not an array'],
    [{ where: { title: 0 } }, 'must be a string, not 0'],
    [{ where: { rating: { gt: null } } }, 'cannot be null'],
    [{ where: null }, 'must be an object'],
    [{ where: new Map([['id', 1]]) }, 'must be an object'],
    [{ orderBy: { id: 'asc; DROP TABLE Post' } }, "must be 'asc' or 'desc'"],
    [{ orderBy: 'id' }, 'must be an object'],
    [{ limit: '1; --' }, 'limit must be a whole number'],
    [{ offset: -1 }, 'offset must be a whole number'],
    [{ include: ['blog.toString'] }, 'not a navigation of Blog'],
    [{ include: 'blog' }, 'must be an array'],
    [{ include: [tooDeep] }, 'more than 32 steps'],
    [{ were: { id: 1 } }, "Did you mean 'where'?"],
  ])('%j is refused before any SQL', async (options, text) => {
    const database = await TestDatabase.create('sqlite');
    const error = await rejectionOf(database.storeFor(blogging).session().findMany(Post, options));
    expect(error).toMatchObject({
      name: 'QueryError',
      code: 'invalid-query',
      message: expect.stringContaining(text),
    });
    expect(database.statements).toEqual([]);
  });

  test.each([[undefined], [null], [{ gt: 0 }], [[[1]]], ['1 OR 1'], [1.5]])('%j is no key', async (key) => {
    const session = (await TestDatabase.create('sqlite')).storeFor(blogging).session();
    await expect(session.find(Post, key as never)).rejects.toHaveProperty('code', 'invalid-query');
  });
});

test('a store refuses what it cannot work with', async () => {
  const { db } = await TestDatabase.create('sqlite');
  class Untyped {
    @Key() id!: number;
    @Property() note!: string | null;
  }
  const messageOf = (options: object) =>
    errorOf(() => new Store({ model: blogging, db, dialect: 'sqlite', ...options })).message;
  expect(messageOf({ model: modelOf(Untyped) })).toContain('Untyped.note has no known type');
  expect(messageOf({ dialect: 'sqlserver' })).toContain('does not run on SQL Server');
  expect(messageOf({ dialect: 'postgresql' })).toContain("Did you mean 'postgres'?");
  expect(messageOf({ db: {} })).toContain('must be a Kysely instance');
});
