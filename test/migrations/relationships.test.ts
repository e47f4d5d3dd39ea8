import { shadow } from 'relata';
import { onDatabases } from '../support/databases';
import { failureOf, modelFrom, Project, questionsOf, type Configure } from './support';

const tagged = (tag: string, configure?: Configure, more = {}) =>
  modelFrom(
    { Tag: { posts: '[Post]' }, Post: { [tag.startsWith('[') ? 'tags' : 'tag']: tag }, ...more },
    configure,
  );

const throughTagging: Configure = (entity, { Tagging }) =>
  entity('Post').hasMany('tags').withMany('posts').usingEntity({ entity: Tagging });

const TAGS = [
  'INSERT INTO "Tag" VALUES (1), (2)',
  'INSERT INTO "Post" VALUES (10, 1), (11, 2), (12, NULL), (13, 1)',
];
const LINKS = [
  [10, 1],
  [11, 2],
  [13, 1],
];

test("a join's payload is not dropped unasked when its links move to a foreign key", () => {
  const before = tagged('[Tag]', throughTagging, {
    Tagging: { postId: 'int', tagId: 'int', weight: 'int?', author: 'User?', note: 'Note?' },
    'owned Note': { text: 'string' },
    User: {},
  });
  const after = tagged('Tag?', undefined, { User: {} });
  const oneTag = { noRows: 'Post.tag' };
  const questions = questionsOf(before, after, oneTag);
  expect(questions.map(({ about }) => about).sort()).toEqual([
    'Tagging.author',
    'Tagging.note',
    'Tagging.weight',
  ]);
  expect(questionsOf(before, after, oneTag, ...questions.map(({ choices }) => choices[0]!))).toEqual([]);
  expect(questionsOf(before, after, oneTag, { drop: 'Tagging' })).toEqual([]);
});

onDatabases((dialect) => {
  test('going back stops for a link that its former join has no row for', async () => {
    const more = { Tagging: { postId: 'int', tagId: 'int' } };
    const project = await Project.start(
      dialect,
      tagged('[Tag]', throughTagging, more),
      'INSERT INTO "Tag" VALUES (1)',
      'INSERT INTO "Post" VALUES (10)',
      'INSERT INTO "Tagging" VALUES (1, 10, 1)',
    );
    await project.change(tagged('Tag?', undefined, more), { noRows: 'Post.tag' });
    await project.database.run('INSERT INTO "Post" VALUES (11, 1), (12, NULL)');
    expect((await failureOf(() => project.back())).blocked).toMatchObject([
      { about: 'Post.tag', keys: [11] },
    ]);
    await project.database.run('INSERT INTO "Tagging" VALUES (2, 11, 1)');
    await project.back();
    expect(await project.rows('Tagging', 'postId', 'tagId')).toEqual([
      [10, 1],
      [11, 1],
    ]);
  });

  test('links are not lost unasked when a class that has rows becomes their join', async () => {
    const more = { Tagging: { postId: 'int', tagId: 'int' } };
    const [before, after] = [tagged('Tag?', undefined, more), tagged('[Tag]', throughTagging, more)];
    expect(questionsOf(before, after).map(({ about }) => about)).toEqual(['Post.tag']);

    const project = await Project.start(dialect, before, ...TAGS, 'INSERT INTO "Tagging" VALUES (1, 12, 2)');
    await project.change(after, { drop: 'Post.tag' });
    expect(await project.rows('Tagging', 'postId', 'tagId')).toEqual([[12, 2]]);
  });

  test("the plan lists a join's payload as dropped, and keeps its links", async () => {
    const project = await Project.start(dialect, tagged('Tag?'), ...TAGS);
    await project.change(
      tagged('[Tag]', throughTagging, { Tagging: { id: null, postId: 'int', tagId: 'int', weight: 'int?' } }),
    );
    await project.change(tagged('Tag?'), { noRows: 'Post.tag' }, { drop: 'Tagging.weight' });
    expect(project.migrations.at(-1)!.steps.filter(({ kind }) => kind === 'drop')).toEqual([
      { kind: 'drop', about: 'Tagging.weight', text: 'Drop Tagging.weight, with its values.' },
    ]);
    expect((await project.rows('Post', 'id', 'tagId')).filter(([, tag]) => tag !== null)).toEqual(LINKS);
  });

  test('a one-to-many that becomes a many-to-many keeps each link, and gives it back', async () => {
    const project = await Project.start(dialect, tagged('Tag?'), ...TAGS);
    await project.change(tagged('[Tag]'));
    expect(await project.rows('PostTag', 'postsId', 'tagsId')).toEqual(LINKS);
    await project.back();
    expect(await project.rows('Post', 'id', 'tagId')).toEqual([
      [10, 1],
      [11, 2],
      [12, null],
      [13, 1],
    ]);
  });

  test('a many-to-many becomes a one-to-many only if no row has two links', async () => {
    const project = await Project.start(dialect, tagged('Tag?'), ...TAGS);
    await project.change(tagged('[Tag]'));
    await project.database.run('INSERT INTO "PostTag" ("postsId", "tagsId") VALUES (11, 1)');
    const twice = [{ about: 'Post.tag', reason: 'duplicate', count: 1, keys: [11] }];
    expect(await project.blockedBy(tagged('Tag?'), { noRows: 'Post.tag' })).toEqual(twice);
    expect((await failureOf(() => project.back())).blocked).toEqual(twice);

    await project.database.run('DELETE FROM "PostTag" WHERE "postsId" = 11 AND "tagsId" = 1');
    expect(await project.blockedBy(tagged('Tag'), { noRows: 'Post.tag' })).toMatchObject([
      { reason: 'null', keys: [12] },
    ]);
    await project.change(tagged('Tag'), { noRows: 'Post.tag' }, { fill: 'Post.tag', value: 2 });
    expect(await project.rows('Post', 'id', 'tagId')).toEqual([
      [10, 1],
      [11, 2],
      [12, 2],
      [13, 1],
    ]);
  });

  test.each([null, 'int', 'uuid'])(
    'a join that becomes a class with a payload keeps its rows (own key: %s)',
    async (id) => {
      const project = await Project.start(dialect, tagged('Tag?'), ...TAGS);
      await project.change(tagged('[Tag]'));
      const withClass = tagged(
        '[Tag]',
        (entity, { Tagging }) =>
          entity('Post').hasMany('tags').withMany('posts').usingEntity({ entity: Tagging }),
        { Tagging: { id, postId: 'int', tagId: 'int', weight: 'int' } },
      );
      await project.change(withClass, { fill: 'Tagging.weight', value: 5 });
      expect(await project.rows('Tagging', 'postId', 'tagId', 'weight')).toEqual(
        LINKS.map((link) => [...link, 5]),
      );
      await project.back();
      expect(await project.rows('PostTag', 'postsId', 'tagsId')).toEqual(LINKS);
    },
  );

  test('a join can be renamed to a class that has no skip navigations', async () => {
    const project = await Project.start(dialect, tagged('Tag?'), ...TAGS);
    await project.change(tagged('[Tag]'));
    const explicit = modelFrom({
      Tag: {},
      Post: { taggings: '[Tagging]' },
      Tagging: { post: 'Post', tag: 'Tag', note: 'string?' },
    });
    await project.change(explicit, { rename: 'PostTag', to: 'Tagging' });
    expect(await project.rows('Tagging', 'postId', 'tagId')).toEqual(LINKS);
  });

  test("a one-to-one's dependent changes ends, and keeps the pairs", async () => {
    const keyIn = (dependent: string) =>
      modelFrom({ Person: { passport: 'Passport?' }, Passport: { holder: 'Person?' } }, (entity, classes) =>
        entity('Person')
          .hasOne('passport')
          .withOne('holder')
          .hasForeignKey(classes[dependent], shadow('otherId')),
      );
    const project = await Project.start(
      dialect,
      keyIn('Passport'),
      'INSERT INTO "Person" VALUES (1), (2), (3)',
      'INSERT INTO "Passport" VALUES (7, 2), (8, NULL), (9, 1)',
    );
    await project.change(keyIn('Person'));
    expect(await project.rows('Person', 'id', 'otherId')).toEqual([
      [1, 9],
      [2, 7],
      [3, null],
    ]);
    await project.back();
    expect(await project.rows('Passport', 'id', 'otherId')).toEqual([
      [7, 2],
      [8, null],
      [9, 1],
    ]);
  });

  test('an owned object moves to a table of its own and back, with its values', async () => {
    const inline = modelFrom({
      Order: { address: 'Address?' },
      'owned Address': { city: 'string', zip: 'int?' },
    });
    const apart = modelFrom(
      { Order: { address: 'Address?' }, 'owned Address': { town: 'string', zip: 'string?' } },
      (entity, { Address }) =>
        entity('Order').ownsOne(Address, 'address', (owned: any) => owned.toTable('Addresses')),
    );
    const project = await Project.start(
      dialect,
      inline,
      `INSERT INTO "Order" VALUES (1, 'Oslo', 150), (2, NULL, NULL), (3, 'Bern', NULL)`,
    );
    await project.change(apart, { rename: 'Order.address.city', to: 'Order.address.town' });
    expect(await project.rows('Addresses', 'orderId', 'town', 'zip')).toEqual([
      [1, 'Oslo', '150'],
      [3, 'Bern', null],
    ]);
    await project.back();
    expect(await project.rows('Order', 'id', 'address_city', 'address_zip')).toEqual([
      [1, 'Oslo', 150],
      [2, null, null],
      [3, 'Bern', null],
    ]);
  });

  test('an owned object becomes the first of a collection, and properties move into an owned object', async () => {
    const project = await Project.start(
      dialect,
      modelFrom({ Order: { city: 'string?' } }),
      `INSERT INTO "Order" VALUES (1, 'Oslo'), (2, NULL)`,
    );
    const owning = (address: string) =>
      modelFrom({ Order: { address }, 'owned Address': { city: 'string?' } });
    await project.change(owning('Address?'), { rename: 'Order.city', to: 'Order.address.city' });
    await project.change(owning('[Address]'));
    expect(await project.rows('Address', 'orderId', 'id', 'city')).toEqual([[1, 1, 'Oslo']]);
    await project.database.run(`INSERT INTO "Address" ("orderId", "id", "city") VALUES (1, 2, 'Rome')`);
    expect(await project.blockedBy(owning('Address?'), { noRows: 'Order.address' })).toMatchObject([
      { about: 'Order.address', keys: [1] },
    ]);
  });

  test.each([
    ['a shadow key', {}, {}],
    ['a property of the same name', { blogRef: 'int?' }, { blogRef: 'string(40)?' }],
  ])('a foreign key that refers to another key keeps its links: %s', async (_, before, after) => {
    const blogging = (members: object, key: string) =>
      modelFrom({ Blog: { url: 'string(40)' }, Post: { blog: 'Blog?', ...members } }, (entity) => {
        const relationship = entity('Post').hasOne('blog').withMany().hasPrincipalKey(key);
        relationship.hasForeignKey('blogRef' in members ? 'blogRef' : shadow('blogRef'));
      });
    const project = await Project.start(
      dialect,
      blogging(before, 'id'),
      `INSERT INTO "Blog" VALUES (1, 'a'), (2, 'b')`,
      'INSERT INTO "Post" VALUES (10, 2), (11, NULL), (12, 1)',
    );
    await project.change(blogging(after, 'url'));
    expect(await project.rows('Post', 'id', 'blogRef')).toEqual([
      [10, 'b'],
      [11, null],
      [12, 'a'],
    ]);
    await project.back();
    expect(await project.rows('Post', 'id', 'blogRef')).toEqual([
      [10, 2],
      [11, null],
      [12, 1],
    ]);
  });

  test('links follow a new primary key, through joins and owned tables too', async () => {
    const keyed = (key: string, id: string | null) =>
      modelFrom(
        {
          Blog: { id, url: 'string(40)', parent: 'Blog?', notes: '[Note]', tags: '[Tag]' },
          Tag: { blogs: '[Blog]' },
          'owned Note': { text: 'string' },
        },
        (entity) => entity('Blog').hasKey(key),
      );
    const project = await Project.start(
      dialect,
      keyed('url', null),
      `INSERT INTO "Blog" VALUES ('a', NULL), ('b', 'a')`,
      'INSERT INTO "Tag" VALUES (7)',
      `INSERT INTO "BlogTag" VALUES ('b', 7)`,
      `INSERT INTO "Note" VALUES ('b', 1, 'hi')`,
    );
    const after = keyed('id', 'int');
    await project.change(after, { noRows: 'Blog' });
    expect(await project.load(after, 'Blog', { include: ['parent', 'tags'] })).toMatchObject([
      { id: 1, url: 'a', parent: null, tags: [], notes: [] },
      { id: 2, url: 'b', parent: { url: 'a' }, tags: [{ id: 7 }], notes: [{ text: 'hi' }] },
    ]);
    await project.database.run(`INSERT INTO "Blog" ("url") VALUES ('c')`);
    expect(await project.rows('Blog', 'id')).toEqual([[1], [2], [3]]);
    await project.back();
    expect(await project.rows('BlogTag', 'blogsUrl', 'tagsId')).toEqual([['b', 7]]);
  });

  test('shadow keys, joins, owned tables and discriminator values follow a rename', async () => {
    const named = (post: string, video: string) =>
      modelFrom({
        [post]: { tags: '[Tag]', notes: '[Note]', comments: '[Comment]' },
        [`${video} extends ${post}`]: {},
        Tag: { posts: `[${post}]` },
        Comment: {},
        'owned Note': { text: 'string' },
      });
    const project = await Project.start(
      dialect,
      named('Post', 'Video'),
      `INSERT INTO "Post" VALUES (1, 'Post'), (2, 'Video')`,
      'INSERT INTO "Tag" VALUES (7)',
      'INSERT INTO "PostTag" VALUES (2, 7)',
      'INSERT INTO "Comment" VALUES (5, 2)',
      `INSERT INTO "Note" VALUES (2, 1, 'hi')`,
    );
    await project.change(
      named('Writing', 'Clip'),
      { rename: 'Post', to: 'Writing' },
      { rename: 'Video', to: 'Clip' },
    );
    expect(await project.rows('Writing', 'id', 'discriminator')).toEqual([
      [1, 'Writing'],
      [2, 'Clip'],
    ]);
    expect(await project.rows('TagWriting', 'postsId', 'tagsId')).toEqual([[2, 7]]);
    expect(await project.rows('Comment', 'id', 'writingId')).toEqual([[5, 2]]);
    expect(await project.rows('Note', 'writingId', 'text')).toEqual([[2, 'hi']]);
    await project.back();
    expect(await project.rows('Post', 'id', 'discriminator')).toEqual([
      [1, 'Post'],
      [2, 'Video'],
    ]);
  });

  test('a foreign key property that becomes a shadow key needs no drop', async () => {
    const project = await Project.start(
      dialect,
      modelFrom({ Tag: { posts: '[Post]' }, Post: { tag: 'Tag?', tagId: 'int?' } }),
      ...TAGS,
    );
    await project.change(modelFrom({ Tag: { posts: '[Post]' }, Post: { label: 'Tag?' } }));
    expect(await project.rows('Post', 'id', 'labelId')).toEqual([
      [10, 1],
      [11, 2],
      [12, null],
      [13, 1],
    ]);
  });

  test("a navigation with another target does not keep the old target's keys", async () => {
    const ownedBy = (owner: string) => modelFrom({ User: {}, Team: {}, Post: { owner: `${owner}?` } });
    const project = await Project.start(
      dialect,
      ownedBy('User'),
      'INSERT INTO "User" VALUES (1)',
      'INSERT INTO "Team" VALUES (1)',
      'INSERT INTO "Post" VALUES (5, 1)',
    );
    await project.change(ownedBy('Team'), { drop: 'Post.owner' });
    expect(await project.rows('Post', 'id', 'ownerId')).toEqual([[5, null]]);
  });

  test('changing a principal deletes none of its dependents', async () => {
    const blogging = (id: string, url: string) => modelFrom({ Blog: { id, url }, Post: { blog: 'Blog' } });
    const project = await Project.start(
      dialect,
      blogging('int', 'string?'),
      `INSERT INTO "Blog" VALUES (1, 'a')`,
      'INSERT INTO "Post" VALUES (5, 1)',
    );
    await project.change(blogging('bigint', 'string'), { noRows: 'Blog.url' });
    await project.change(blogging('string', 'string'));
    expect(await project.rows('Post', 'id', 'blogId')).toEqual([[5, '1']]);
    await project.database.run('DELETE FROM "Blog"');
    expect(await project.database.count('Post')).toBe(0);
  });
});
