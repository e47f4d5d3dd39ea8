import { Key, Navigation, Property } from 'relata';
import { queryFilter } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { errorOf, idsOf, make } from '../support/objects';
import { Address, Author, Comment, openBlog, Post, refusal } from './blogging';

onDatabases((dialect) => {
  async function openTenant(tenant = 1) {
    const opened = await openBlog(dialect);
    const filters = [queryFilter(Author, { tenant }), queryFilter(Post, { isDeleted: false })];
    return { ...opened, session: opened.store.session({ filters }) };
  }

  test('find, load and track see no hidden row', async () => {
    const { session, database } = await openTenant();
    expect(await session.find(Post, 2)).toBeUndefined();
    const ada = (await session.find(Author, 1))!;
    await session.load(ada, 'posts');
    expect(idsOf(ada.posts)).toEqual([1]);
    const rows = await database.run('SELECT * FROM "Comment" WHERE "id" = 4');
    expect((await session.track(Comment, rows, { include: ['post'] }))[0]!.post).toBeNull();
  });

  test('a hidden principal is null, and its foreign key stays through a save', async () => {
    const { session, database } = await openTenant();
    const post = (await session.find(Post, 3, { include: ['author'] }))!;
    expect([post.author, post.authorId]).toEqual([null, 2]);
    post.title = 'edited';
    await session.save();
    expect((await database.rows('Post', 'id', 'authorId'))[2]).toEqual([3, 2]);
  });

  test('merge takes a hidden row for no row, and severs no hidden dependent', async () => {
    const { session, database } = await openTenant();
    await expect(session.merge(Author, { id: 2, name: 'Eve' })).rejects.toMatchObject(
      refusal('does not exist'),
    );
    const moved = session.merge(Post, { id: 1, author: { id: 2 } }, { include: { author: true } });
    await expect(moved).rejects.toMatchObject(refusal('does not exist'));
    await session.merge(Author, { id: 1, posts: [] }, { include: ['posts'] });
    await session.save();
    expect((await database.rows('Post', 'id', 'authorId')).slice(0, 2)).toEqual([
      [1, null],
      [2, 1],
    ]);
  });

  test('an entity that has just been hidden can still be reloaded', async () => {
    const { session } = await openTenant();
    const post = (await session.find(Post, 1))!;
    post.isDeleted = true;
    await session.save();
    await session.reload(post);
    expect([post.isDeleted, await session.find(Post, 1)]).toEqual([true, undefined]);
  });

  test('sessions share their SQL, but not their values', async () => {
    const { store, database } = await openBlog(dialect);
    const namesFor = async (tenant: number) => {
      const where = { tenant };
      const session = store.session({ filters: [queryFilter(Author, where)] });
      where.tenant = 9;
      return (await session.read(Author)).map(({ name }) => name);
    };
    const names: string[][] = [];
    const [first, second] = await database.statementsOf(async () =>
      names.push(await namesFor(1), await namesFor(2)),
    );
    expect([names, first, await store.session().count(Author)]).toEqual([[['Ada'], ['Bob']], second, 2]);
  });

  test('a filter on a base class that is not in the model covers each class that extends it', async () => {
    abstract class Owned {
      @Key() id!: number;
      @Property() tenant!: number;
    }
    class Folder extends Owned {
      @Navigation(() => [Sheet]) sheets: Sheet[] = [];
    }
    class Sheet extends Owned {}
    const sheets = [1, 2].map((tenant) => make(Sheet, { tenant }));
    const folders = [make(Folder, { tenant: 1, sheets }), make(Folder, { tenant: 2 })];
    const { store } = await openStore(dialect, modelOf(Folder), folders);
    const session = store.session({ filters: [queryFilter(Owned, { tenant: 1 })] });
    expect(await session.read(Folder, { select: ['id'], count: { sheets: true } })).toEqual([
      { id: 1, $count: { sheets: 1 } },
    ]);
  });
});

test.each([
  [() => [queryFilter(Author, { tenant: undefined })], 'Author.tenant is undefined'],
  [() => [queryFilter(Author, undefined as never)], 'needs a class and a filter'],
  [() => [queryFilter(Address, {})], 'is owned'],
  [() => [queryFilter(class Stranger {}, {})], 'is not in the model'],
  [() => [{ tenant: 1 }], 'needs a class and a filter'],
  [() => queryFilter(Author, {}), 'must be an array'],
])('a query filter that would hide nothing is refused (%#)', async (filters, text) => {
  const { store } = await openBlog('sqlite');
  expect(errorOf(() => store.session({ filters: filters() as never }))).toMatchObject(refusal(text));
});
