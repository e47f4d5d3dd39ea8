import { Key, Navigation, Property } from 'relata';
import type { Session } from 'relata/store';
import { Author, Blog, blogging, Post, twoBlogs } from '../support/blogging';
import { onDatabases, openStore, type TestDatabase } from '../support/databases';
import { modelOf } from '../support/models';
import { make } from '../support/objects';

describe.each([
  ['a write', /^(insert|update|delete)/i],
  ['the commit', /^commit/i],
])('an edit made during %s is kept for the next save:', (_, moment) => {
  /** Saves, makes the edit when the first matching statement has run, and saves again. */
  async function saveTwice({ statements }: TestDatabase, session: Session, edit: () => unknown) {
    let hasEdited = false;
    statements.push = (sql) => {
      if (!hasEdited && (hasEdited = moment.test(sql))) edit();
      return 0;
    };
    await session.save();
    expect(hasEdited).toBe(true);
    await session.save();
    expect(session.preview()).toEqual([]);
  }

  onDatabases((dialect) => {
    async function openBlogs() {
      const opened = await openStore(dialect, blogging, twoBlogs().blogs, make(Author, { id: 2 }));
      const [first, second] = (await opened.session.findMany(Blog, {
        include: ['posts.tags', 'posts.author'],
      })) as [Blog, Blog];
      return {
        ...opened,
        first,
        second,
        post: first.posts[0]!,
        during: (edit: () => unknown) => saveTwice(opened.database, opened.session, edit),
        posts: (column: string) => opened.database.rows('Post', 'id', column),
      };
    }

    test('a value in a member that the database is generating', async () => {
      class Lamp {
        @Key() id!: number;
        @Property({ type: 'string', default: 'white' }) colour?: string | null;
        @Property({ type: 'int', default: 1 }) roomId?: number;
        @Navigation(() => Room) room?: unknown;
      }
      class Room {
        @Key() id!: number;
      }
      const { session, database } = await openStore(dialect, modelOf(Lamp), new Room(), new Room());
      const [lamp, room] = [new Lamp(), await session.find(Room, 2)];
      session.add(lamp);
      await saveTwice(database, session, () => Object.assign(lamp, { colour: null, room }));
      expect(await database.rows('Lamp', 'colour', 'roomId')).toEqual([[null, 2]]);
    });

    test('a value that is changed back to what was loaded', async () => {
      const { post, during, posts } = await openBlogs();
      post.title = 'edited';
      await during(() => (post.title = 'one'));
      expect((await posts('title'))[0]).toEqual([1, 'one']);
    });

    test('a new dependent of a principal that is being inserted', async () => {
      const { session, during, posts } = await openBlogs();
      const blog = new Blog();
      session.add(blog);
      await during(() => (blog.posts.push(new Post()), session.detectChanges()));
      expect((await posts('blogId'))[3]).toEqual([4, blog.id]);
    });

    test('a move away from a principal that is being deleted', async () => {
      const { session, post, during, posts } = await openBlogs();
      session.remove(post.author!);
      await during(() => (post.authorId = 2));
      expect((await posts('authorId'))[0]).toEqual([1, 2]);
    });

    test.each<[string, (post: Post, blog: Blog) => unknown]>([
      ['its reference', (post, blog) => (post.blog = blog)],
      ['its foreign key', (post, blog) => (post.blogId = blog.id)],
      ['a collection', (post, blog) => blog.posts.push(post)],
    ])('a move by %s of an entity that a cascade is deleting', async (_, move) => {
      const { session, first, second, post, during, posts, database } = await openBlogs();
      session.remove(first);
      await during(() => move(post, second));
      expect([await posts('blogId'), await database.count('PostTag')]).toEqual([
        [
          [1, 2],
          [3, 2],
        ],
        2,
      ]);
    });

    test('add() of an entity that is being deleted, with its loaded dependents', async () => {
      const { session, first, during, posts } = await openBlogs();
      const before = await posts('blogId');
      session.remove(first);
      await during(() => session.add(first));
      expect(await posts('blogId')).toEqual(before);
    });

    test('remove() of an entity that is being inserted', async () => {
      const { session, during, database } = await openBlogs();
      const blog = new Blog();
      session.add(blog);
      await during(() => session.remove(blog));
      expect(await database.count('Blog')).toBe(2);
    });

    test.each([true, false])(
      'a link that is put back while it is being deleted (with fix-up: %s)',
      async (runsFixUp) => {
        const { session, post, during, database } = await openBlogs();
        const tag = post.tags.pop()!;
        await during(() => post.tags.push(tag) && runsFixUp && session.detectChanges());
        expect(await database.count('PostTag')).toBe(2);
      },
    );
  });
});
