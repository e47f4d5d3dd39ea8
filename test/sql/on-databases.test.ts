import {
  buildModel,
  DeleteBehavior,
  Entity,
  Key,
  Navigation,
  Owned,
  Property,
  Required,
  type Ref,
} from 'relata';
import { Author, Blog, Post, Tag } from '../support/blogging';
import { onDatabases, openStore, SERVERS, TestDatabase, uniqueName } from '../support/databases';
import { classNamed, modelOf } from '../support/models';
import { make } from '../support/objects';

const REFUSED = /constraint|violates|cannot be null|duplicate|default value/i;

onDatabases((dialect) => {
  test.each(Object.values(DeleteBehavior))(
    'under %s, a plain DELETE leaves the rows that EF Core leaves',
    async (behavior) => {
      const model = buildModel({
        configure(builder) {
          builder.entity(Post).hasOne('author').withMany('posts').onDelete(behavior);
          builder.entity(Post).hasData({ id: 1, blogId: 1, authorId: 1 }, { id: 2, blogId: 1, authorId: 2 });
          builder.entity(Author).hasData({ id: 1 }, { id: 2 });
          builder.entity(Blog).hasData({ id: 1 });
        },
      });
      const { database } = await openStore(dialect, model);
      const outcome = await database.run('DELETE FROM "Author" WHERE "id" = 1').then(
        () => 'deleted',
        (error: Error) => (REFUSED.test(error.message) ? 'refused' : error.message),
      );
      const expected: Record<string, unknown> = {
        Cascade: ['deleted', [[2, 2]]],
        SetNull: [
          'deleted',
          [
            [1, null],
            [2, 2],
          ],
        ],
      };
      expect([outcome, await database.rows('Post', 'id', 'authorId')]).toEqual(
        expected[behavior] ?? [
          'refused',
          [
            [1, 1],
            [2, 2],
          ],
        ],
      );
    },
  );

  test('seed rows go in in a valid order, join rows too, and the next key is past them', async () => {
    const model = buildModel({
      configure(builder) {
        const tags = builder.entity(Post).hasMany('tags').withMany('posts');
        tags.usingEntity({ configure: (join) => join.hasData({ postsId: 3, tagsId: 2 }) });
        builder.entity(Post).hasData({ id: 3, blogId: 7 });
        builder.entity(Tag).hasData({ id: 2 });
        builder.entity(Blog).hasData({ id: 7 });
      },
    });
    const blog = new Blog();
    const { database } = await openStore(dialect, model, blog);
    expect([await database.rows('PostTag', 'postsId', 'tagsId'), blog.id]).toEqual([[[3, 2]], 8]);
  });

  test('tables and seed rows that form a cycle are created', async () => {
    class Team {
      @Key() id!: number;
      @Navigation(() => Player) captain?: Ref<Player>;
    }
    class Player {
      @Key() id!: number;
      @Required() @Navigation(() => Team) team!: Team;
    }
    const model = buildModel({
      configure(builder) {
        builder.entity(Team).hasData({ id: 1, captainId: 5 }).hasOne('captain').withMany();
        builder.entity(Player).hasData({ id: 5, teamId: 1 });
      },
    });
    const { database } = await openStore(dialect, model);
    expect(await database.rows('Team', 'id', 'captainId')).toEqual([[1, 5]]);
    await expect(database.run('UPDATE "Team" SET "captainId" = 6')).rejects.toMatchObject({
      message: expect.stringMatching(REFUSED),
    });
  });

  test("a one-to-one's index lets many rows hold null, but no two the same string key", async () => {
    class Seat {
      @Key() code!: string;
      @Navigation(() => Guest) guest?: Ref<Guest>;
    }
    class Guest {
      @Key() id!: number;
      @Property() seatCode?: string;
    }
    const { database } = await openStore(
      dialect,
      modelOf(Seat),
      make(Seat, { code: 'A1', guest: new Guest() }),
      new Guest(),
      new Guest(),
    );
    expect(await database.count('Guest')).toBe(3);
    await expect(database.run(`UPDATE "Guest" SET "seatCode" = 'A1'`)).rejects.toMatchObject({
      message: expect.stringMatching(REFUSED),
    });
  });

  test("an owned object's columns are non-null only if its navigation is required too", async () => {
    @Owned()
    class Place {
      @Required() city!: string;
    }
    class Trip {
      @Key() id!: number;
      @Required() @Navigation(() => Place) from!: Place;
      @Navigation(() => Place) to?: Place;
    }
    const { database } = await openStore(dialect, modelOf(Trip));
    await database.run(`INSERT INTO "Trip" ("from_city") VALUES ('Oslo')`);
    await expect(database.run(`INSERT INTO "Trip" ("to_city") VALUES ('Oslo')`)).rejects.toMatchObject({
      message: expect.stringMatching(REFUSED),
    });
  });

  test('sibling subclasses may use one member name for different relationships', async () => {
    class Alert {
      @Key() id!: number;
    }
    class BlogAlert extends Alert {
      @Navigation(() => Blog) subject!: Blog;
    }
    class TagAlert extends Alert {
      @Navigation(() => Tag) subject!: Tag;
    }
    const alerts = [
      make(BlogAlert, { subject: make(Blog, { id: 4 }) }),
      make(TagAlert, { subject: make(Tag, { id: 5 }) }),
    ];
    const { database } = await openStore(dialect, modelOf(Alert, BlogAlert, TagAlert), alerts);
    expect(await database.rows('Alert', 'id', 'blogAlert_subjectId', 'tagAlert_subjectId')).toEqual([
      [1, 4, null],
      [2, null, 5],
    ]);
  });

  test('literals of every type mean the same as a default and in a seed row', async () => {
    const values = {
      string: `'; -- "x" \\ ? $1 \n 日本 😀`,
      bigint: -(2n ** 63n),
      float: 1e-7,
      decimal: '12345678901234567890.5',
      boolean: true,
      datetime: new Date('2030-06-01T23:59:59.999Z'),
      date: '2030-06-01',
      uuid: 'f47ac10b-58cc-4372-a567-0e02b2c3d479',
      binary: Buffer.from([0, 39, 92]),
      json: { "it's": ['\\', '"'] },
    };
    const Sample = classNamed('Sample');
    Property({ type: 'int' })(Sample.prototype, 'id');
    for (const [type, value] of Object.entries(values))
      Property({ type: type as never, default: value })(Sample.prototype, type);
    const model = buildModel({
      configure: (builder) => builder.entity(Sample).hasData({ id: 1, ...values }),
    });
    const { session } = await openStore(dialect, model, new Sample());
    expect(await session.findMany(Sample)).toEqual([
      { id: 1, ...values },
      { id: 2, ...values },
    ]);
  });

  test('generated names that differ only past the limit do not collide', async () => {
    const start = 'aVeryLongName'.repeat(6);
    const Wide = classNamed(`${start}Type`);
    Property({ type: 'int' })(Wide.prototype, 'id');
    for (const end of ['One', 'Two']) Navigation(() => Tag)(Wide.prototype, start + end);
    const wide = make(Wide, { [`${start}One`]: make(Tag, { id: 1 }), [`${start}Two`]: make(Tag, { id: 2 }) });
    const { session } = await openStore(dialect, modelOf(Wide), wide);
    const entry = session.entry(await session.find(Wide, 1));
    expect([entry.get(`${start}OneId`), entry.get(`${start}TwoId`)]).toEqual([1, 2]);
  });
});

onDatabases((dialect) => {
  test('a table goes into its schema, and others refer to it there', async () => {
    const [first, second] = [uniqueName(), uniqueName()];
    @Entity({ schema: first })
    class Region {
      @Key() id!: number;
    }
    @Entity({ schema: second })
    class Office {
      @Key() id!: number;
      @Navigation(() => Region) region!: Region;
    }
    const database = await TestDatabase.create(dialect);
    for (const name of [first, second]) database.dropSchemaAfterTest(name);
    const store = database.storeFor(modelOf(Office));
    await store.createSchema();
    const session = store.session();
    session.add([1, 2].map(() => make(Office, { region: new Region() })));
    await session.save();
    expect(await database.run(`SELECT "regionId" FROM ${second}."Office" ORDER BY 1`)).toEqual([
      { regionId: 1 },
      { regionId: 2 },
    ]);
  });
}, SERVERS);
