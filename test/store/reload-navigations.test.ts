import { Key, Navigation, Owned, Required } from 'relata';
import { Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make } from '../support/objects';

onDatabases((dialect) => {
  async function openBlogs() {
    const opened = await openStore(dialect, blogging, twoBlogs().blogs);
    const [first, second] = (await opened.session.findMany(Blog, { include: ['posts.tags'] })) as [
      Blog,
      Blog,
    ];
    return { ...opened, first, second, post: first.posts[0]! };
  }

  test('reload moves an entity to the principal that its row now has', async () => {
    const { session, database, first, second, post } = await openBlogs();
    await database.run('UPDATE "Post" SET "blogId" = 2 WHERE "id" = 1');
    await session.reload(post);
    expect([post.blog === second, idsOf(first.posts), idsOf(second.posts), session.preview()]).toEqual([
      true,
      [2],
      [3, 1],
      [],
    ]);
  });

  test.each([true, false])(
    'reload drops edits of references and collections, and a remove (after fix-up: %s)',
    async (runsFixUp) => {
      const { session, first, second, post } = await openBlogs();
      Object.assign(post, { title: 'edited', blog: second, tags: [new Tag(), post.tags[0]] });
      second.posts.splice(0, 1, new Post());
      session.remove(post);
      if (runsFixUp) session.detectChanges();
      await session.reload(post);
      await session.reload(second);
      expect([post.title, post.blog === first, idsOf(post.tags), idsOf(second.posts)]).toEqual([
        'one',
        true,
        [1, 2],
        [3],
      ]);
      expect(session.preview()).toEqual([]);
    },
  );

  test('reload takes the stored owned objects, embedded or in rows of their own', async () => {
    @Owned()
    class Label {
      @Required() text!: string;
    }
    class Jar {
      @Key() id!: number;
      @Navigation(() => Label) front?: Label | null;
      @Navigation(() => [Label]) stickers: Label[] = [];
    }
    const label = (text: string) => make(Label, { text });
    const { session, store } = await openStore(
      dialect,
      modelOf(Jar),
      make(Jar, { stickers: [label('a'), label('b')] }),
    );
    const other = store.session();
    const [jar, same] = [(await session.find(Jar, 1))!, (await other.find(Jar, 1))!];
    jar.stickers.splice(0, 1, label('mine'));
    session.detectChanges();
    same.front = label('jam');
    same.stickers[1]!.text = 'theirs';
    await other.save();
    await session.reload(jar);
    expect([jar.front, jar.stickers, session.preview()]).toEqual([
      label('jam'),
      [label('a'), label('theirs')],
      [],
    ]);
  });
});
