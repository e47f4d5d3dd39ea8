import { buildModel, Key, Navigation, Property, Required, shadow, type Ref } from 'relata';
import type { Where } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, times } from '../support/objects';
import { Address, Author, openBlog, Post, refusal } from './blogging';

onDatabases((dialect) => {
  test('text with a NUL character matches no row, and is never reported as a failure of the database', async () => {
    const { session } = await openBlog(dialect);
    const count = (title: Where<Post>['title']) => session.count(Post, { where: { title } });
    const nul = 'x\0y';
    expect([await count(nul), await count({ in: [nul, 'one'] }), await count({ ne: nul })]).toEqual([
      0, 1, 4,
    ]);
    const inOrder = await count({ lt: nul }).catch(({ code }) => code);
    expect(inOrder).toBe(dialect === 'postgres' ? 'invalid-query' : 4);
  });

  test('if an order names a member twice, the first direction counts', async () => {
    const { session } = await openBlog(dialect);
    const byId = await session.findMany(Post, { orderBy: [{ id: 'desc' }, { id: 'asc' }] });
    const byCount = await session.findMany(Post, {
      orderBy: [{ comments: { count: 'asc' } }, { comments: { count: 'desc' } }],
    });
    expect([byId, byCount].map((posts) => posts.map(({ id }) => id))).toEqual([
      [4, 3, 2, 1],
      [3, 4, 2, 1],
    ]);
  });

  test('a reference is compared with entities and null', async () => {
    const { session } = await openBlog(dialect);
    const [ada, bob] = (await session.findMany(Author)) as [Author, Author];
    const cases: [Where<Post>, number[]][] = [
      [{ author: ada }, [1, 2]],
      [{ author: make(Author, { id: 2, name: 'not compared' }) }, [3]],
      [{ author: { ne: null } }, [1, 2, 3]],
      [{ author: { ne: ada } }, [3, 4]],
      [{ author: { in: [bob, null] } }, [3, 4]],
      [{ author: { notIn: [ada, bob] } }, [4]],
      [{ author: { in: [] } }, []],
      [{ author: { address: null } }, [3]],
      [{ author: { address: make(Address, { city: 'London', street: null as never }) } }, [1, 2]],
    ];
    for (const [where, ids] of cases)
      expect([where, idsOf(await session.findMany(Post, { where }))]).toEqual([where, ids]);
  });

  test('an entity with a shadow key is matched by the key that the session holds', async () => {
    class Box {
      @Property() label!: string;
    }
    class Item {
      @Key() id!: number;
      @Navigation(() => Box) box!: Box;
    }
    const model = buildModel({
      entities: [Item],
      configure: (builder) => builder.entity(Box).hasKey(shadow('id')).property(shadow('id'), 'int'),
    });
    const items = ['a', 'b'].map((label, position) =>
      make(Item, { id: position + 1, box: make(Box, { label }) }),
    );
    const { session } = await openStore(dialect, model, items);
    const box = (await session.findOne(Box, { where: { label: 'b' } }))!;
    expect(idsOf(await session.findMany(Item, { where: { box } }))).toEqual([2]);
    expect(await session.findMany(Box, { after: box })).toEqual([]);
    await expect(session.count(Item, { where: { box: new Box() } })).rejects.toMatchObject(
      refusal('Load it in this session'),
    );
  });

  test('a member that has the name of a keyword is a member', async () => {
    class Poll {
      @Key() id!: number;
      @Property() some!: number;
      @Property() count!: number;
      @Property() in!: number;
      @Navigation(() => [Vote]) votes: Vote[] = [];
    }
    class Vote {
      @Key() id!: number;
      @Property() none!: number;
      @Navigation(() => Poll) poll!: Ref<Poll>;
    }
    const polls = [1, 2].map((id) =>
      make(Poll, { id, some: id, count: -id, in: id, votes: [make(Vote, { id, none: id })] }),
    );
    const { session } = await openStore(dialect, modelOf(Poll), polls);
    expect(idsOf(await session.findMany(Vote, { where: { poll: { some: 2 } } }))).toEqual([2]);
    expect(idsOf(await session.findMany(Vote, { where: { poll: { in: 1 } } }))).toEqual([1]);
    expect(idsOf(await session.findMany(Poll, { where: { votes: { none: { none: 1 } } } }))).toEqual([2]);
    expect(idsOf(await session.findMany(Vote, { orderBy: { poll: { count: 'asc' } } }))).toEqual([2, 1]);
  });

  const TEXT_COLUMNS = {
    sqlite: ['TEXT', 'TEXT COLLATE NOCASE'],
    postgres: ['text', 'varchar(20) COLLATE "C"', 'varchar(20)'],
    mysql: ['varchar(20)', 'varchar(20) CHARACTER SET latin1', 'varchar(20) COLLATE utf8mb4_bin'],
  };

  test.each(TEXT_COLUMNS[dialect])('text tests on %s keep case and accents apart', async (columnType) => {
    class Word {
      @Key() id!: number;
      @Property() text!: string;
    }
    const model = buildModel({
      configure: (builder) => builder.entity(Word).property('text').hasColumnType(columnType),
    });
    const words = ['Cafe', 'café', 'CAFÉ', 'cafe ', '50%', 'a\\b'].map((text) => make(Word, { text }));
    const { session } = await openStore(dialect, model, words);
    const matches = async (text: Where<Word>['text']) =>
      (await session.read(Word, { where: { text } })).map((word) => word.text);
    expect(await matches({ contains: 'afe' })).toEqual(['Cafe', 'cafe ']);
    expect(await matches({ eq: 'CAFE', ignoreCase: true })).toEqual(['Cafe']);
    expect(await matches({ startsWith: 'C', endsWith: 'É' })).toEqual(['CAFÉ']);
    expect(await matches({ endsWith: 'fÉ', ignoreCase: true })).toContain('CAFÉ');
    expect([await matches({ contains: '%' }), await matches({ contains: '\\' })]).toEqual([
      ['50%'],
      ['a\\b'],
    ]);
    for (const absent of ['_', '\0', '😀', 'x'.repeat(100_000)])
      expect(await matches({ contains: absent })).toEqual([]);
  });

  test('times and arrays are filtered, and an array takes no text test', async () => {
    class Shift {
      @Key() id!: number;
      @Required() @Property({ type: 'time' }) start!: string;
      @Property({ type: 'string', array: true }) roles!: string[];
    }
    const shifts = [
      make(Shift, { id: 1, start: '14:00:00', roles: ['cook', 'a "b", c'] }),
      make(Shift, { id: 2, start: '09:30:00.5', roles: [] }),
      make(Shift, { id: 3, start: '09:30:00', roles: ['cook'] }),
    ];
    const { session } = await openStore(dialect, modelOf(Shift), shifts);
    const ids = async (where: Where<Shift>) => idsOf(await session.findMany(Shift, { where }));
    expect([
      await ids({ start: { gt: '09:30:00' } }),
      await ids({ start: { in: ['09:30:00.50', '14:00:00'] } }),
    ]).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect([await ids({ roles: ['cook'] }), await ids({ roles: { in: [[], shifts[0]!.roles] } })]).toEqual([
      [3],
      [1, 2],
    ]);
    expect(idsOf(await session.read(Shift, { orderBy: { start: 'asc' }, after: shifts[2] }))).toEqual([2, 1]);
    await expect(ids({ roles: { contains: 'c' } as never })).rejects.toMatchObject(
      refusal('Shift.roles is an array'),
    );
  });

  test('an order through as many references as the limit allows still runs', async () => {
    class Link {
      @Key() id!: number;
      @Navigation(() => Link) next?: Link;
    }
    const chain = times(33, () => new Link()).reduce((next, link) => Object.assign(link, { next }));
    const { session } = await openStore(dialect, modelOf(Link), chain);
    const orderBy = times(32, () => 0).reduce((next: object) => ({ next }), { id: 'asc nulls last' });
    expect((await session.findOne(Link, { orderBy }))!.id).toBe(chain.id);
  });

  test('filters as large as the limits allow still run', async () => {
    const { session, database } = await openBlog(dialect);
    // Compiling these to machine code takes seconds.
    if (dialect === 'postgres') await database.run('SET jit = off');
    const count = (where: Where<Post>) => session.count(Post, { where });
    const nested = (levels: number, wrap: (inner: Where<Post>) => Where<Post>) =>
      times(levels, () => wrap).reduce((inner: Where<Post>, each) => each(inner), { id: 3 });
    expect(await count({ $or: times(2000, (id) => ({ id })) })).toBe(4);
    expect(await count({ id: { in: times(250_000, (id) => id) } })).toBe(4);
    expect(await count({ $or: times(100, (id) => ({ tags: { some: { id } } })) })).toBe(2);
    expect(await count({ $and: times(100, (id) => ({ tags: { some: { id: { gt: -id } } } })) })).toBe(2);
    expect(await count({ $and: times(100, (id) => ({ comments: { none: { id: -id } } })) })).toBe(4);
    // Before 3.46, SQLite's parser has a small stack.
    const [old] = dialect === 'sqlite' ? await database.run("SELECT 1 WHERE sqlite_version() < '3.46'") : [];
    const turns = old ? 3 : 8;
    expect(await count(nested(32, (inner) => ({ $not: inner })))).toBe(1);
    expect(await count(nested(turns, (inner) => ({ author: { posts: { some: inner } } })))).toBe(1);
    expect(await count(nested(turns, (inner) => ({ comments: { every: { post: inner } } })))).toBe(2);
  });
});
