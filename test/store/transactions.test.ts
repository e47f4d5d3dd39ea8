import { ConcurrencyCheck, Key, Navigation, OnDelete, Property } from 'relata';
import { Blog, blogging, Post, twoBlogs } from '../support/blogging';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf, times } from '../support/objects';

onDatabases((dialect) => {
  const openBlogs = () => openStore(dialect, blogging, twoBlogs().blogs);

  test('a save that fails half-way leaves rows, keys and states as they were, and a corrected retry works', async () => {
    const { session, database } = await openBlogs();
    const [first, second] = (await session.findMany(Blog, { include: ['posts'] })) as [Blog, Blog];
    const added = make(Blog, { posts: [new Post()] });
    const moved = first.posts[0]!;
    session.add(added);
    session.remove(second);
    moved.blogId = 99;
    const watched = [added, added.posts[0]!, moved, second, second.posts[0]!];
    const states = () => watched.map((entity) => session.entry(entity).state);
    const before = states();

    const error = await rejectionOf(session.save());
    expect(error).toMatchObject({
      name: 'SaveError',
      code: 'refused',
      message: expect.stringContaining('could not update Post 1'),
    });
    expect(error.cause.message).toMatch(/foreign key/i);
    expect([added.id, added.posts[0]!.id, added.posts[0]!.blogId]).toEqual([undefined, undefined, undefined]);
    expect(states()).toEqual(before);
    expect(await database.rows('Post', 'id', 'blogId')).toEqual([
      [1, 1],
      [2, 1],
      [3, 2],
    ]);

    moved.blog = added;
    expect(await session.save()).toEqual({ inserted: 2, updated: 1, deleted: 2 });
    expect((await database.rows('Post', 'id', 'blogId')).map(([, blogId]) => blogId)).toEqual([
      added.id,
      1,
      added.id,
    ]);
  });

  test('a second save waits for the first, and nothing is written twice', async () => {
    const { session, database } = await openStore(dialect, blogging);
    session.add(make(Blog, { posts: [new Post()] }));
    const [first, second, found] = await Promise.all([
      session.save(),
      session.save(),
      session.findMany(Blog),
    ]);
    expect([first.inserted, second.inserted, await database.count('Blog')]).toEqual([2, 0, 1]);
    expect(await session.findMany(Blog)).toEqual(expect.arrayContaining(found));
  });

  test('an edit made while a save is running is kept for the next', async () => {
    const { session, database } = await openStore(dialect, blogging);
    const blog = make(Blog, { name: 'early' });
    session.add(blog);
    const saving = session.save();
    await Promise.resolve();
    blog.name = 'late';
    await saving;
    await session.save();
    expect(await database.rows('Blog', 'name')).toEqual([['late']]);
  });

  test("a save in the caller's transaction is rolled back with it", async () => {
    const { store, database } = await openStore(dialect, blogging);
    const work = database.db.transaction().execute(async (transaction) => {
      const session = store.session({ transaction });
      session.add(new Blog());
      await session.save();
      expect(await session.findMany(Blog)).toHaveLength(1);
      throw new Error('changed my mind');
    });
    await expect(work).rejects.toThrow('changed my mind');
    expect(await database.count('Blog')).toBe(0);
  });

  test("a failed save undoes only its own part of the caller's transaction", async () => {
    const { session, database } = await openStore(dialect, blogging);
    session.add(make(Blog, { name: 'lost' }), make(Post, { blogId: 99 }));
    await database.db.transaction().execute(async (transaction) => {
      await transaction.insertInto('Blog').values({ name: 'kept' }).execute();
      await expect(session.save({ transaction })).rejects.toHaveProperty('name', 'SaveError');
    });
    expect(await database.rows('Blog', 'name')).toEqual([['kept']]);
  });

  describe('concurrency', () => {
    class Account {
      @Key() id!: number;
      @Property({ type: 'int' }) balance = 0;
      @ConcurrencyCheck() @Property({ type: 'int' }) version = 1;
      @ConcurrencyCheck() checkedAt?: Date;
    }
    const model = modelOf(Account);

    test.each(['update', 'delete'])('a stale row stops an %s, and is the only one named', async (action) => {
      const { session, database } = await openStore(
        dialect,
        model,
        times(3, () => new Account()),
      );
      const accounts = await session.findMany(Account);
      await database.run('UPDATE "Account" SET "version" = 2 WHERE "id" = 2');
      if (action === 'delete') session.remove(accounts);
      else accounts.forEach((account) => (account.balance = account.id));
      const error = await rejectionOf(session.save());
      expect([error.name, idsOf(error.entities)]).toEqual(['ConcurrencyError', [2]]);
      expect(await database.rows('Account', 'balance')).toEqual([[0], [0], [0]]);
    });

    test('null and instants are compared as tokens', async () => {
      const { session, store } = await openStore(
        dialect,
        model,
        times(2, () => new Account()),
      );
      const late = store.session();
      const stale = (await late.find(Account, 1))!;
      const accounts = await session.findMany(Account);
      for (const round of [1, 2]) {
        accounts.forEach((account) => (account.checkedAt = new Date(1e12 + round * 10 + account.id)));
        expect(await session.save()).toMatchObject({ updated: 2 });
      }
      stale.balance = 5;
      await expect(late.save()).rejects.toHaveProperty('name', 'ConcurrencyError');
    });

    test('a row that someone else deleted is stale with no token too', async () => {
      const { session, database } = await openBlogs();
      (await session.find(Post, 3))!.title = 'gone';
      await database.run('DELETE FROM "Post" WHERE "id" = 3');
      await expect(session.save()).rejects.toThrow('since this session read Post 3, someone else deleted it');
    });

    test('an object attached without its token is refused', async () => {
      const { session } = await openStore(dialect, model, new Account());
      session.remove(make(Account, { id: 1 }));
      await expect(session.save()).rejects.toHaveProperty('code', 'unknown-token');
    });

    test("a row that the database's own cascade deletes first is not stale", async () => {
      class Branch {
        @Key() id!: number;
        @OnDelete('Cascade') @Navigation(() => Branch) parent?: Branch;
      }
      const leaf = make(Branch, { parent: make(Branch, { parent: new Branch() }) });
      const { session, database } = await openStore(dialect, modelOf(Branch), leaf);
      session.remove(await session.findMany(Branch, { where: { id: { in: [1, 3] } } }));
      await session.save();
      expect(await database.count('Branch')).toBe(0);
    });
  });
});
