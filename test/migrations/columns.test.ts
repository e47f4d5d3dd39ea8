import { shadow } from 'relata';
import { onDatabases } from '../support/databases';
import { CONVERSION_ANSWERS, CONVERSIONS, convertingModel } from './conversions';
import { modelFrom, Project, type Configure, type Member } from './support';

const postWith = (members: Record<string, Member>, configure?: Configure) =>
  modelFrom({ Post: members }, configure);

onDatabases((dialect) => {
  test('a changed type converts its values, and each value that cannot be converted is counted', async () => {
    const [before, after] = [convertingModel(0), convertingModel(1)];
    const rowOf = (position: number) =>
      Object.fromEntries(CONVERSIONS.map((each, at) => [`p${at}`, each[position] ?? null]));
    const project = await Project.start(dialect, before);
    const session = project.database.storeFor(before).session();
    const Post: any = before.entityType('Post').class;
    session.add(
      ...[2, 4, 5, 6, 7, 8, 9].map((position) =>
        Object.assign(new Post(), { id: position }, rowOf(position)),
      ),
    );
    await session.save();

    const expected = CONVERSIONS.map((each, at) => ({
      about: `Post.p${at}`,
      reason: 'conversion',
      count: each.length - 4,
      keys: [4, 5, 6, 7, 8].slice(0, each.length - 4),
    }));
    expect(await project.blockedBy(after, ...CONVERSION_ANSWERS)).toEqual(
      expected.filter(({ count }) => count > 0),
    );
    await project.database.run('DELETE FROM "Post" WHERE "id" BETWEEN 4 AND 8');
    await project.change(after, ...CONVERSION_ANSWERS);
    expect((await project.load(after, 'Post')).map((post) => ({ ...post }))).toEqual([
      { id: 2, ...rowOf(3) },
      { id: 9, ...rowOf(9) },
    ]);
  });

  test('nulls, duplicates, orphans, long values and values that are not allowed are counted together', async () => {
    const before = modelFrom({
      Blog: {},
      Post: { title: 'string?', slug: 'string?', blogId: 'int?', state: 'string?', stars: 'int?' },
    });
    const after = modelFrom(
      {
        Blog: {},
        Post: {
          title: 'string(3)',
          slug: ['string?', { unique: true }],
          blogId: 'int?',
          blog: 'Blog?',
          state: ['string?', { values: ['a'] }],
          stars: 'int?',
        },
      },
      (entity) => entity('Post').hasCheckConstraint('positive', 'stars > 0'),
    );
    const project = await Project.start(
      dialect,
      before,
      'INSERT INTO "Blog" VALUES (1)',
      `INSERT INTO "Post" VALUES (1, NULL, 'x', 1, 'a', 1), (2, 'abc ', 'x', 9, 'A', 0), (3, 'éé😀', NULL, NULL, NULL, NULL), (4, 'a', NULL, 1, 'a', 1)`,
    );
    const blocked = await project.blockedBy(after, { noRows: 'Post.title' });
    expect(
      blocked.map(({ about, reason, count, keys }) => `${about} ${reason} ${count} ${keys}`).sort(),
    ).toEqual([
      'Post.blog orphan 1 2',
      'Post.slug duplicate 2 1,2',
      'Post.stars check 1 2',
      'Post.state check 1 2',
      'Post.title null 1 1',
      'Post.title too-long 1 2',
    ]);
    await project.database.run('DELETE FROM "Post" WHERE "id" < 3');
    await project.change(after, { noRows: 'Post.title' });
  });

  test('a value must fit the length that an index gives its column', async () => {
    const project = await Project.start(
      dialect,
      postWith({ slug: 'string' }),
      `INSERT INTO "Post" VALUES (1, '${'x'.repeat(300)}')`,
    );
    const indexed = postWith({ slug: ['string', { unique: true }] });
    if (dialect === 'mysql')
      expect(await project.blockedBy(indexed)).toMatchObject([{ reason: 'too-long', keys: [1] }]);
    else await project.change(indexed);
  });

  test('rows get a fill, a default or a first version, and a fill may read renamed and dropped columns', async () => {
    const project = await Project.start(
      dialect,
      postWith({ title: 'string', old: 'int', note: 'string?' }),
      `INSERT INTO "Post" VALUES (1, 'Hi', 4, NULL), (2, 'Yo', 5, 'kept')`,
    );
    const after = postWith(
      {
        heading: 'string',
        slug: ['string', { unique: true }],
        twice: 'int',
        note: 'string',
        stars: ['int', { default: 3 }],
        version: 'int',
      },
      (entity) => entity('Post').property('version').isRowVersion(),
    );
    const answers = [
      { rename: 'Post.title', to: 'Post.heading' },
      { drop: 'Post.old' },
      { fill: 'Post.twice', sql: 'old * 2' },
      { fill: 'Post.note', value: "it's ? \\" },
    ];
    expect(await project.blockedBy(after, ...answers, { fill: 'Post.slug', value: 'same' })).toMatchObject([
      { reason: 'duplicate', count: 2 },
    ]);
    await project.change(after, ...answers, { fill: 'Post.slug', sql: 'lower(heading)' });
    expect(await project.rows('Post', 'id', 'slug', 'twice', 'note', 'stars', 'version')).toEqual([
      [1, 'hi', 8, "it's ? \\", 3, 1],
      [2, 'yo', 10, 'kept', 3, 1],
    ]);
  });

  test("the result of a fill's SQL is never rounded", async () => {
    const project = await Project.start(dialect, postWith({}), 'INSERT INTO "Post" VALUES (1), (2), (4)');
    const after = postWith({ stars: 'int', price: ['decimal', { precision: 4, scale: 1 }] });
    const answers = [
      { fill: 'Post.stars', sql: 'id * 1.5' },
      { fill: 'Post.price', sql: 'id * 1.25' },
    ];
    expect(await project.blockedBy(after, ...answers)).toEqual([
      { about: 'Post.stars', reason: 'conversion', count: 1, keys: [1] },
      { about: 'Post.price', reason: 'conversion', count: 1, keys: [1] },
    ]);
    await project.database.run('DELETE FROM "Post" WHERE "id" = 1');
    await project.change(after, ...answers);
    expect((await project.load(after, 'Post')).map(({ stars, price }) => [stars, Number(price)])).toEqual([
      [3, 2.5],
      [6, 5],
    ]);
  });

  test('a fill or a default goes only to the rows that have the subclass or the owned object', async () => {
    const shop = (more: Record<string, Member>) =>
      modelFrom({
        Order: { address: 'Address?' },
        'Gift extends Order': more,
        'owned Address': { city: 'string', ...more },
      });
    const project = await Project.start(
      dialect,
      shop({}),
      `INSERT INTO "Order" ("id", "discriminator", "address_city") VALUES (1, 'Order', 'Oslo'), (2, 'Gift', NULL)`,
    );
    const after = shop({ a: 'int', b: ['int', { default: 2 }] });
    expect(await project.blockedBy(after, { noRows: 'Gift.a' }, { noRows: 'Order.address.a' })).toMatchObject(
      [{ keys: [2] }, { keys: [1] }],
    );
    await project.change(after, { fill: 'Gift.a', value: 1 }, { fill: 'Order.address.a', value: 1 });
    expect(await project.rows('Order', 'id', 'a', 'b', 'address_a', 'address_b')).toEqual([
      [1, null, null, 1, 2],
      [2, 1, 2, null, null],
    ]);
  });

  test('names can be swapped, reused, and changed in case only', async () => {
    const project = await Project.start(
      dialect,
      modelFrom({ A: { x: 'int', y: 'int', z: 'int' }, B: {}, C: {} }),
      'INSERT INTO "A" VALUES (1, 2, 3, 4)',
      'INSERT INTO "B" VALUES (5)',
      'INSERT INTO "C" VALUES (6)',
    );
    const swapped = modelFrom(
      { B: { x: 'int', y: 'int', z: ['int', { column: 'Z' }] }, A: {}, C: {} },
      (entity) => entity('C').toTable('c'),
    );
    await project.change(
      swapped,
      { rename: 'A', to: 'B' },
      { rename: 'B', to: 'A' },
      { rename: 'A.x', to: 'B.y' },
      { rename: 'A.y', to: 'B.x' },
    );
    expect(await project.rows('B', 'x', 'y', 'Z')).toEqual([[3, 2, 4]]);
    await project.change(
      modelFrom({ B: { x: 'int', z: 'date?' }, C: {} }),
      { rename: 'A', to: 'C' },
      { drop: 'C' },
      { rename: 'B.y', to: 'B.x' },
      { drop: 'B.x' },
      { drop: 'B.z' },
    );
    expect([await project.rows('B', 'x', 'z'), await project.rows('C', 'id')]).toEqual([[[2, null]], [[5]]]);
  });

  test("a table's next key survives, and a new identity starts past the highest key", async () => {
    const assigned = postWith({ title: 'string?' }, (entity) =>
      entity('Post').property('id').valueGeneratedNever(),
    );
    const project = await Project.start(dialect, assigned, `INSERT INTO "Post" VALUES (0, 'a'), (7, 'b')`);
    await project.change(postWith({ title: 'string?' }));
    await project.database.run(`INSERT INTO "Post" ("title") VALUES ('c')`);
    await project.database.run('DELETE FROM "Post" WHERE "id" = 8');
    const seeded = modelFrom({ Article: { id: 'bigint', title: 'string' } }, (entity) =>
      entity('Article').hasData({ id: 2n, title: 'seed' }),
    );
    await project.change(seeded, { rename: 'Post', to: 'Article' }, { noRows: 'Article.title' });
    await project.database.run(`INSERT INTO "Article" ("title") VALUES ('d')`);
    expect((await project.rows('Article', 'id')).map(Number)).toEqual([0, 2, 7, 9]);
    await project.back();
    await project.back();
  });

  test('defaults, computed columns, checks, partial indexes and keyless tables change; views are left alone', async () => {
    const version = (formula: string | undefined, stars: Member, isKeyless: boolean) =>
      modelFrom(
        { Post: { stars, total: 'int?', tags: ['string?', { array: true }] }, Report: {}, Log: {} },
        (entity) => {
          if (formula) entity('Post').property('total').hasComputedColumnSql(formula);
          entity('Post')
            .hasCheckConstraint('limited', `stars < ${isKeyless ? 50 : 60}`)
            .hasIndex('total');
          if (dialect !== 'mysql')
            entity('Post')
              .hasIndex('stars')
              .isUnique()
              .hasFilter(`stars > ${isKeyless ? 1 : 2}`);
          entity('Report').toView(isKeyless ? 'report' : 'other_report');
          if (isKeyless) entity('Log').hasNoKey();
        },
      );
    const project = await Project.start(
      dialect,
      version('stars * 2', ['int', { default: 1 }], true),
      'INSERT INTO "Post" ("stars") VALUES (4)',
      'INSERT INTO "Log" VALUES (3), (3)',
    );
    const second = version('stars * 3', ['bigint', { default: 2n }], false);
    expect(await project.blockedBy(second, { noRows: 'Log' })).toMatchObject([
      { about: 'Log.id', count: 2, keys: [] },
    ]);
    await project.database.run('DELETE FROM "Log"');
    project.add(second, { noRows: 'Log' });
    await project.migrate();
    expect(await project.rows('Post', 'total')).toEqual([[12]]);
    project.add(version(undefined, 'int', true), { noRows: 'Log' }, { noRows: 'Post.stars' });
    await project.migrate();
    await project.database.run('UPDATE "Post" SET "stars" = 5');
    expect(await project.rows('Post', 'total')).toEqual([[12]]);
    await project.migrate('step1');
    expect(await project.rows('Post', 'total')).toEqual([[10]]);
  });

  test('a class gets subclasses and other discriminator values, and a dropped subclass takes its rows', async () => {
    const related = { Comment: { post: 'Post' }, Pin: { post: 'Post?' } };
    const unlinks: Configure = (entity) => entity('Pin').hasOne('post').withMany().onDelete('SetNull');
    const project = await Project.start(
      dialect,
      modelFrom({ Post: {}, ...related }, unlinks),
      'INSERT INTO "Post" VALUES (1)',
    );
    await project.change(modelFrom({ Post: {}, 'Video extends Post': {}, ...related }, unlinks));
    for (const row of [
      `"Post" VALUES (2, 'Video')`,
      '"Comment" VALUES (1, 1), (2, 2)',
      '"Pin" VALUES (1, 1), (2, 2)',
    ])
      await project.database.run(`INSERT INTO ${row}`);
    const numbered = modelFrom({ Post: {}, 'Video extends Post': {}, ...related }, (entity, classes) => {
      unlinks(entity, classes);
      entity('Post').hasDiscriminator(shadow('kind')).hasValue(classes.Post, 1).hasValue(classes.Video, 2);
    });
    await project.change(numbered);
    expect(await project.rows('Post', 'id', 'kind')).toEqual([
      [1, 1],
      [2, 2],
    ]);
    const plain = modelFrom({ Post: {}, ...related }, unlinks);
    expect(await project.blockedBy(plain, { noRows: 'Video' })).toMatchObject([
      { about: 'Video', keys: [2] },
    ]);
    await project.change(plain, { drop: 'Video' });
    expect([
      await project.rows('Post', 'id'),
      await project.rows('Comment', 'id'),
      await project.rows('Pin', 'id', 'postId'),
    ]).toEqual([
      [[1]],
      [[1]],
      [
        [1, 1],
        [2, null],
      ],
    ]);
  });

  test('a class keeps its rows under a new abstract base, and when it becomes abstract itself', async () => {
    const project = await Project.start(
      dialect,
      modelFrom({ Card: { amount: 'int' } }),
      'INSERT INTO "Card" VALUES (1, 5)',
    );
    await project.change(modelFrom({ 'abstract Payment': { amount: 'int' }, 'Card extends Payment': {} }));
    expect(await project.rows('Payment', 'amount', 'discriminator')).toEqual([[5, 'Card']]);
    await project.back();
    await project.change(modelFrom({ 'abstract Card': { amount: 'int' }, 'Debit extends Card': {} }), {
      fill: 'Card.discriminator',
      value: 'Debit',
    });
    await project.back();
    expect(await project.rows('Card', 'id', 'amount')).toEqual([[1, 5]]);
  });

  test('seed rows are inserted, updated in place and deleted, and never take other rows with them', async () => {
    const seeded = (members: Record<string, Member>, ...rows: object[]) =>
      modelFrom(
        {
          Blog: { url: ['string(9)', { unique: true }], note: 'string?', ...members },
          Post: { blog: 'Blog' },
        },
        (entity) => entity('Blog').hasData(rows),
      );
    const project = await Project.start(
      dialect,
      seeded({}, { id: 1, url: 'a' }, { id: 2, url: 'b' }, { id: 3, url: 'c' }),
      'INSERT INTO "Post" VALUES (1, 1), (2, 3)',
      `UPDATE "Blog" SET "note" = 'edited'`,
    );
    const after = seeded(
      { rank: 'int' },
      { id: 1, url: 'b', rank: 1 },
      { id: 2, url: 'a', rank: 2 },
      { id: 4, url: 'c', rank: 3 },
    );
    expect(await project.blockedBy(after, { noRows: 'Blog.rank' })).toEqual([
      { about: 'Post.blog', reason: 'orphan', count: 1, keys: [2] },
    ]);
    await project.database.run('DELETE FROM "Post" WHERE "id" = 2');
    await project.database.run(`INSERT INTO "Blog" VALUES (4, 'mine', NULL)`);
    expect(await project.blockedBy(after, { fill: 'Blog.rank', value: 0 })).toEqual([
      { about: 'Blog.id', reason: 'duplicate', count: 1, keys: [4] },
    ]);
    await project.database.run('DELETE FROM "Blog" WHERE "id" = 4');
    await project.change(after, { noRows: 'Blog.rank' });
    expect(await project.rows('Blog', 'id', 'url', 'note', 'rank')).toEqual([
      [1, 'b', 'edited', 1],
      [2, 'a', 'edited', 2],
      [4, 'c', null, 3],
    ]);
    expect(await project.rows('Post', 'id', 'blogId')).toEqual([[1, 1]]);
  });

  test('a new required relationship can be filled with a new seed row', async () => {
    const project = await Project.start(dialect, postWith({}), 'INSERT INTO "Post" VALUES (1)');
    const after = modelFrom({ Blog: {}, Post: { blog: 'Blog' } }, (entity) =>
      entity('Blog').hasData({ id: 5 }),
    );
    expect(await project.blockedBy(after, { fill: 'Post.blog', value: 6 })).toMatchObject([
      { reason: 'orphan' },
    ]);
    await project.change(after, { fill: 'Post.blogId', value: 5 });
    expect(await project.rows('Post', 'blogId')).toEqual([[5]]);
  });
});
