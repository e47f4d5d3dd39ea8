import { buildModel, Key, Navigation, Owned, Property, type Ref } from 'relata';
import { includeFor } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, times } from '../support/objects';
import { Author, Comment, openBlog, Post, refusal, Tag } from './blogging';

onDatabases((dialect) => {
  test('a limit applies to each parent, in one statement for each step', async () => {
    const { session, database } = await openBlog(dialect);
    const latest = { orderBy: { id: 'desc' }, limit: 2 } as const;
    let posts: Post[] = [];
    const load = async () =>
      (posts = await session.findMany(Post, { include: { comments: latest, tags: latest } }));
    expect(await database.statementsOf(load)).toHaveLength(3);
    expect(posts.map(({ comments }) => idsOf(comments))).toEqual([[3, 2], [5, 4], [], []]);
    expect(posts.map(({ tags }) => idsOf(tags))).toEqual([[3, 2], [3], [], []]);
  });

  test('the rows that a filtered include leaves out are never deleted or unlinked', async () => {
    const { session, database } = await openBlog(dialect);
    const post = (await session.find(Post, 1, {
      include: { comments: { where: { id: 2 } }, tags: { limit: 1 } },
    }))!;
    post.comments = [];
    post.tags = [];
    expect(await session.save()).toEqual({ inserted: 0, updated: 0, deleted: 2 });
    expect([(await database.rows('Comment', 'id')).flat(), await database.count('PostTag')]).toEqual([
      [1, 3, 4, 5],
      3,
    ]);
  });

  test('an ordered include puts its rows first, even if the session had some of them', async () => {
    const { session } = await openBlog(dialect);
    await session.findMany(Comment, { where: { id: { in: [1, 2] } } });
    const post = (await session.find(Post, 1, {
      include: { comments: { orderBy: { id: 'desc' }, limit: 2 } },
    }))!;
    expect(idsOf(post.comments)).toEqual([3, 2, 1]);
    const tag = (await session.find(Tag, 3, { include: ['posts'] }))!;
    await session.load(tag, { posts: { orderBy: { id: 'desc' } } });
    expect([idsOf(tag.posts), session.preview()]).toEqual([[2, 1], []]);
  });

  test('paths and trees that share a step load it once', async () => {
    const { session, database } = await openBlog(dialect);
    const ada = (await session.find(Author, 1))!;
    const load = () => session.load(ada, 'posts.tags', { posts: { limit: 1, include: ['comments'] } });
    expect(await database.statementsOf(load)).toHaveLength(3);
    expect(ada.posts.map(({ tags, comments }) => [tags.length, comments.length])).toEqual([[3, 3]]);
  });

  test("an include can name a subclass's navigation, even one that two subclasses have", async () => {
    class Bank {
      @Key() id!: number;
    }
    class Payment {
      @Key() id!: number;
    }
    class Cash extends Payment {}
    class Card extends Payment {
      @Navigation(() => Bank) bank!: Bank;
    }
    class Transfer extends Payment {
      @Navigation(() => Bank) bank!: Bank;
    }
    const stored = [
      make(Cash, { id: 1 }),
      make(Card, { id: 2, bank: make(Bank, { id: 7 }) }),
      make(Transfer, { id: 3, bank: make(Bank, { id: 8 }) }),
    ];
    const { session, store } = await openStore(dialect, modelOf(Payment, Cash, Card, Transfer), stored);
    const include = { ...includeFor(Card, { bank: true }), ...includeFor(Transfer, { bank: true }) };
    const expected = [{ id: 1 }, { id: 2, bank: { id: 7 } }, { id: 3, bank: { id: 8 } }];
    expect(await session.read(Payment, { include })).toEqual(expected);
    expect(await session.findMany(Payment, { include })).toEqual(expected);
    const later = store.session();
    const payments = await later.findMany(Payment);
    await later.load(payments, include);
    expect(payments).toEqual(expected);
    await expect(session.count(Payment, { where: { bank: null } as never })).rejects.toMatchObject(
      refusal('subclass Card'),
    );
  });

  test('an owned collection is tracked whole, and only read shows a part of it', async () => {
    @Owned()
    class Line {
      @Property() size!: number;
    }
    class Order {
      @Key() id!: number;
      @Navigation(() => [Line]) lines: Line[] = [];
    }
    const lines = [1, 2, 3].map((size) => make(Line, { size }));
    const { session } = await openStore(dialect, modelOf(Order), make(Order, { lines }));
    const include = { lines: { where: { size: { gt: 2 } } } };
    expect(await session.read(Order, { include })).toEqual([{ id: 1, lines: [{ size: 3 }] }]);
    expect((await session.findOne(Order, { include }))!.lines).toHaveLength(3);
  });

  test('read gives plain trees, which share no object and are not tracked', async () => {
    const { session } = await openBlog(dialect);
    (await session.find(Post, 1))!.title = 'unsaved';
    const posts = await session.read(Post, {
      where: { authorId: 1 },
      include: { author: { include: ['posts'] } },
    });
    expect(JSON.parse(JSON.stringify(posts))).toEqual(posts);
    expect(posts[0]).toMatchObject({ title: 'one', author: { address: { city: 'London', street: null } } });
    expect(Object.getPrototypeOf(posts[0])).toBe(Object.prototype);
    expect(posts[0]!.author).not.toBe(posts[1]!.author);
    expect(session.preview()).toHaveLength(1);
  });

  test('read selects no column that it does not need', async () => {
    const { session, database } = await openBlog(dialect);
    const read = () => session.read(Post, { select: ['id'], include: { author: { select: ['name'] } } });
    expect((await database.statementsOf(read)).join()).not.toMatch(/title|passwordHash/);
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

    test("filters, counts and read follow a database that matches 'ABC' to 'abc'", async () => {
      const type = dialect === 'sqlite' ? 'TEXT COLLATE NOCASE' : 'varchar(3)';
      const model = buildModel({
        configure(builder) {
          builder.entity(Country).property('code').hasColumnType(type);
          builder
            .entity(City)
            .property('countryCode')
            .hasColumnType(dialect === 'sqlite' ? 'TEXT' : type);
        },
      });
      const countries = ['abc', 'xyz'].map((code) => make(Country, { code }));
      const { session, database } = await openStore(dialect, model, countries);
      await database.run(`INSERT INTO "City" ("countryCode") VALUES ('ABC'), ('abc'), ('Abc')`);
      const cities = await session.read(City, { where: { country: countries[0] }, include: ['country'] });
      expect(cities.map(({ country }) => country.code)).toEqual(['abc', 'abc', 'abc']);
      expect(
        await session.read(Country, {
          include: { cities: { select: ['id'], limit: 2 } },
          count: { cities: true },
        }),
      ).toEqual([
        { code: 'abc', cities: [{ id: 1 }, { id: 2 }], $count: { cities: 3 } },
        { code: 'xyz', cities: [], $count: { cities: 0 } },
      ]);
    });
  },
  ['sqlite', 'mysql'],
);

test('a tree that multiplies its rows without end is refused', async () => {
  const { session } = await openBlog('sqlite');
  const path = times(15, () => 'comments.post').join('.');
  await expect(session.read(Post, { include: [path as never] })).rejects.toMatchObject(
    refusal('repeats its rows'),
  );
});

onDatabases((dialect) => {
  describe('includeFor', () => {
    class Farm {
      @Key() id!: number;
      @Property() name?: string;
    }
    class Mine {
      @Key() id!: number;
    }
    class Goods {
      @Key() id!: number;
      @Navigation(() => Farm) buyer?: Farm;
    }
    class Fruit extends Goods {
      @Navigation(() => Farm) source?: Farm | null;
    }
    class Ore extends Goods {
      @Navigation(() => Mine) source?: Mine | null;
    }
    const open = () => {
      const buyer = make(Farm, { name: 'Hill' });
      const goods = [
        make(Fruit, { id: 1, buyer, source: buyer }),
        make(Ore, { id: 2, buyer, source: new Mine() }),
      ];
      return openStore(dialect, modelOf(Goods, Fruit, Ore), goods);
    };
    const ofFruit = includeFor(Fruit, { source: true });

    test('applies only to the rows of its subclass, in read, findMany, load and merge', async () => {
      const { session } = await open();
      const farm = { id: 1, name: 'Hill' };
      expect(
        await session.read(Goods, { include: includeFor(Fruit, { source: true, buyer: true }) as object }),
      ).toEqual([{ id: 1, source: farm, buyer: farm }, { id: 2 }]);
      const goods = await session.findMany(Goods, { include: ofFruit });
      await session.load(goods, ofFruit);
      expect(goods).toMatchObject([{ source: farm }, { source: null }]);
      await session.merge(Goods, { id: 2, source: 9 } as never, { include: ofFruit });
      expect(session.preview()).toEqual([]);
    });

    test('lets siblings name the same navigation, each with its own options', async () => {
      const { session } = await open();
      const include = {
        ...includeFor(Fruit, { source: { select: ['name'] } }),
        ...includeFor(Ore, { source: true }),
      };
      expect((await session.read(Goods, { include })).map(({ source }) => source)).toEqual([
        { name: 'Hill' },
        { id: 1 },
      ]);
      await expect(session.read(Goods, { include: includeFor(Farm, { x: true } as never) })).rejects.toThrow(
        'not a subclass of Goods',
      );
    });
  });
});
