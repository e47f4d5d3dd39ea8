import { buildModel, Key, Navigation, Owned, Property, Required, type Ref } from 'relata';
import { Blog, blogging, Post, Tag, twoBlogs } from '../support/blogging';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf } from '../support/objects';

const NOTHING = { inserted: 0, updated: 0, deleted: 0 };

@Owned()
class Stop {
  @Required() place!: string;
}

@Owned()
class Route {
  @Required() name!: string;
  @Navigation(() => [Stop]) stops: Stop[] = [];
}

class Permit {
  @Property() text!: string;
}

class Driver {
  @Key() id!: number;
  @Property() name?: string;
  @Required() vanId!: number;
  @Navigation(() => [Shift]) shifts: Shift[] = [];
}

class Shift {
  @Key() id!: number;
  @Required() driverId!: number;
}

class Van {
  @Key() id!: number;
  @Navigation(() => Driver) driver?: Driver | null;
  @Navigation(() => Route) route?: Route | null;
  permit?: Permit | null;
}

const vans = buildModel({
  configure(builder) {
    builder.entity(Van).ownsOne(Permit, 'permit', (permit) => permit.toTable('Permit'));
    builder.entity(Van).hasOne('driver').withOne().hasForeignKey(Driver, 'vanId');
  },
});

onDatabases((dialect) => {
  async function openBlogs() {
    const opened = await openStore(dialect, blogging, twoBlogs().blogs);
    const [first, second] = (await opened.session.findMany(Blog, { include: ['posts'] })) as [Blog, Blog];
    return { ...opened, first, second, posts: () => opened.database.rows('Post', 'id', 'blogId', 'title') };
  }

  async function openVan() {
    const stored = make(Van, {
      driver: make(Driver, { name: 'Ada', shifts: [new Shift()] }),
      route: make(Route, { name: 'north', stops: [make(Stop, { place: 'mill' })] }),
      permit: make(Permit, { text: 'city' }),
    });
    const opened = await openStore(dialect, vans, stored, new Van());
    const [van, other] = (await opened.session.findMany(Van, { include: ['driver'] })) as [Van, Van];
    return { ...opened, van, other };
  }

  describe('undefined', () => {
    test('leaves a required relationship as it was, and clears an optional one and a nullable member', async () => {
      const { session, first, database } = await openBlogs();
      const post = first.posts[0]!;
      Object.assign(post, { blogId: undefined, blog: undefined, authorId: undefined, rating: undefined });
      expect(await session.save()).toEqual({ ...NOTHING, updated: 1 });
      expect([post.blogId, post.blog === first]).toEqual([1, true]);
      expect((await database.rows('Post', 'id', 'blogId', 'authorId', 'rating'))[0]).toEqual([
        1,
        1,
        null,
        null,
      ]);
    });

    test('does not stop a move that another member makes', async () => {
      const { session, first, second } = await openBlogs();
      Object.assign(first.posts[0]!, { blogId: undefined, blog: second });
      Object.assign(first.posts[1]!, { blogId: 2, blog: undefined });
      await session.save();
      expect(idsOf(second.posts)).toEqual([3, 1, 2]);
    });

    test.each(['driver', 'permit', 'route'] as const)(
      'in Van.%s deletes no row, but null does',
      async (member) => {
        const { session, van } = await openVan();
        const former = van[member];
        van[member] = undefined;
        expect([await session.save(), van[member] === former]).toEqual([NOTHING, true]);
        van[member] = null;
        expect(await session.save()).toMatchObject({ deleted: 1 });
      },
    );

    test('may be left behind when a dependent or an owned object moves', async () => {
      const { session, van, other, database } = await openVan();
      Object.assign(other, { driver: van.driver, permit: van.permit });
      Object.assign(van, { driver: undefined, permit: undefined });
      await session.save();
      expect([await database.rows('Driver', 'vanId'), await database.rows('Permit', 'vanId')]).toEqual([
        [[2]],
        [[2]],
      ]);
      expect([van.driver, van.permit, await session.save()]).toEqual([null, null, NOTHING]);
    });
  });

  describe("a copy that takes a loaded entity's place", () => {
    test('updates the row, and keeps its links and its other principals', async () => {
      const { session, first, database, posts } = await openBlogs();
      const original = first.posts[0]!;
      await session.load(original, 'tags');
      const copy = (first.posts[0] = make(Post, { id: 1, title: 'copied' }));
      expect(await session.save()).toEqual({ ...NOTHING, updated: 1 });
      expect([(await posts())[0], await database.count('PostTag')]).toEqual([[1, 1, 'copied'], 2]);
      expect([copy.authorId, idsOf(copy.tags), copy.tags[0]!.posts.has(copy)]).toEqual([1, [1, 2], true]);
      expect([session.entry(original).state, await session.find(Post, 1)]).toEqual(['detached', copy]);
    });

    test('has exactly the links that it lists, if it lists any', async () => {
      const { session, first, database } = await openBlogs();
      await session.load(first.posts[0]!, 'tags');
      const tags = [first.posts[0]!.tags[1]!, new Tag()];
      first.posts[0] = make(Post, { id: 1, tags });
      await session.save();
      expect((await database.rows('PostTag', 'tagsId')).flat()).toEqual([2, 3]);
    });

    test('may be in another parent, even if the old parent is removed', async () => {
      const { session, first, second, posts, database } = await openBlogs();
      session.remove(first);
      second.posts.push(make(Post, { id: 1, title: 'moved' }));
      await session.save();
      expect([await posts(), await database.count('PostTag')]).toEqual([
        [
          [1, 2, 'moved'],
          [3, 2, 'three'],
        ],
        2,
      ]);
    });

    test('keeps the dependents of a one-to-one, whether they are loaded or are copies too', async () => {
      const { session, van, database } = await openVan();
      await session.load(van.driver!, 'shifts');
      van.driver = make(Driver, { id: 1, name: 'Bo', shifts: [make(Shift, { id: 1 }), new Shift()] });
      expect(await session.save()).toEqual({ inserted: 1, updated: 1, deleted: 0 });
      expect(await database.count('Shift')).toBe(2);
    });

    test('is refused in a reference or a many-to-many, where the original is still in use', async () => {
      const { session, first } = await openBlogs();
      const post = first.posts[0]!;
      await session.load(post, 'tags');
      const [tag] = post.tags.splice(0, 1, make(Tag, { id: 1 }));
      expect((await rejectionOf(session.save())).code).toBe('duplicate-key');
      post.tags[0] = tag!;
      post.blog = make(Blog, { id: 1 });
      expect((await rejectionOf(session.save())).code).toBe('duplicate-key');
      post.blog = first;
      expect(await session.save()).toEqual(NOTHING);
    });
  });

  describe('a shared collection', () => {
    test('moves its entities once, to the parent that gained them', async () => {
      const { session, first, second } = await openBlogs();
      first.posts.push(...second.posts);
      await session.save();
      second.posts = first.posts;
      expect(await session.save()).toEqual({ ...NOTHING, updated: 3 });
      expect([first.posts, idsOf(second.posts), await session.save()]).toEqual([[], [1, 2, 3], NOTHING]);
    });

    test('that is empty does not hand one parent the entities of another', async () => {
      const { session, posts, first } = await openBlogs();
      const none: Post[] = [];
      const [third, fourth] = [make(Blog, { posts: none }), make(Blog, { posts: none })];
      session.add(third, fourth);
      first.posts[0]!.blog = third;
      await session.save();
      expect([await session.save(), (await posts())[0], fourth.posts]).toEqual([
        NOTHING,
        [1, third.id, 'one'],
        [],
      ]);
    });

    test('that every instance starts with is not filled by a load', async () => {
      const none = new Set<Pupil>();
      class School {
        @Key() id!: number;
        @Navigation(() => [Pupil]) pupils: Set<Pupil> = none;
      }
      class Pupil {
        @Key() id!: number;
      }
      const schools = [make(School, { pupils: new Set([new Pupil()]) }), new School()];
      const { session } = await openStore(dialect, modelOf(School), schools);
      const loaded = await session.findMany(School, { include: ['pupils'] });
      expect([loaded.map(({ pupils }) => pupils.size), none.size, await session.save()]).toEqual([
        [1, 0],
        0,
        NOTHING,
      ]);
    });
  });

  describe('frozen and sealed objects', () => {
    test.each([Object.freeze, Object.seal, Object.preventExtensions])(
      'an array after %p is replaced by an edited copy',
      async (lock) => {
        const { session, first, second } = await openBlogs();
        for (const { posts } of [first, second]) lock(posts);
        session.remove(first.posts[1]!);
        first.posts[0]!.blog = second;
        await session.save();
        expect([idsOf(first.posts), idsOf(second.posts)]).toEqual([[], [3, 1]]);
      },
    );

    test('an entity that fix-up must change is refused on every try, and is not lost', async () => {
      const { session, first, second, posts } = await openBlogs();
      const before = await posts();
      second.posts.push(Object.freeze(first.posts[0]!));
      for (let attempt = 0; attempt < 2; attempt++) {
        expect((await rejectionOf(session.save())).message).toContain(
          'Post.blog, but cannot set it. The object is frozen',
        );
      }
      expect(await posts()).toEqual(before);
    });

    test('a collection that cannot be updated stops every save, so that no dependent looks orphaned', async () => {
      const { session, first, second, posts } = await openBlogs();
      Object.freeze(Object.freeze(second).posts);
      first.posts[0]!.blog = second;
      for (let attempt = 0; attempt < 2; attempt++) {
        expect((await rejectionOf(session.save())).code).toBe('read-only-navigation');
      }
      expect(await posts()).toHaveLength(3);
    });

    test('a save that cannot give one object its key stores nothing, and leaves no key on the others', async () => {
      const { session, database } = await openStore(dialect, blogging);
      const blog = make(Blog, { posts: [new Post()] });
      session.add(blog, make(Post, { blog }));
      session.detectChanges();
      Object.freeze(blog.posts[1]);
      expect((await rejectionOf(session.save())).code).toBe('read-only-property');
      expect([await database.count('Blog'), blog.id, blog.posts[0]!.blogId]).toEqual([
        0,
        undefined,
        undefined,
      ]);
      session.remove(blog.posts[1]!);
      expect(await session.save()).toMatchObject({ inserted: 2 });
    });

    test('a delete that cannot update a survivor is rolled back', async () => {
      const { session, first, database } = await openBlogs();
      await session.load(first.posts[0]!, 'author');
      session.remove(Object.freeze(first.posts[0]!).author!);
      expect((await rejectionOf(session.save())).name).toBe('TrackingError');
      expect(await database.count('Author')).toBe(1);
    });

    test('a value object that freezes itself loads, and is frozen', async () => {
      @Owned()
      class Money {
        @Required() readonly cents: number;
        constructor(cents: number) {
          this.cents = cents;
          Object.freeze(this);
        }
      }
      class Offer {
        @Key() id!: number;
        @Navigation(() => Money) price!: Money;
      }
      const { session } = await openStore(dialect, modelOf(Offer), make(Offer, { price: new Money(5) }));
      const { price } = (await session.find(Offer, 1))!;
      expect([price instanceof Money, price.cents, Object.isFrozen(price)]).toEqual([true, 5, true]);
    });
  });

  describe('accessors', () => {
    test('a stored value that a setter normalizes is not written back', async () => {
      class Person {
        @Key() id!: number;
        @Property() note?: string;
        #email = '';
        @Property() get email(): string {
          return this.#email;
        }
        set email(email: string) {
          this.#email = email.toLowerCase();
        }
      }
      const { session, database } = await openStore(dialect, modelOf(Person));
      await database.run(`INSERT INTO "Person" ("id", "email") VALUES (1, 'ADA@Example.com')`);
      (await session.find(Person, 1))!.note = 'seen';
      await session.save();
      expect(await database.rows('Person', 'email', 'note')).toEqual([['ADA@Example.com', 'seen']]);
    });

    test('a setter may reject null, depend on a later member, or change another member', async () => {
      class Span {
        @Key() id!: number;
        @Property() edits: number = 0;
        #end?: number;
        @Property({ type: 'int' }) get end() {
          return this.#end!;
        }
        set end(end: number) {
          if (!(end > this.start)) throw new Error('The end must come after the start.');
          this.#end = end;
          this.edits++;
        }
        @Property() start!: number;
      }
      const { session } = await openStore(
        dialect,
        modelOf(Span),
        make(Span, { start: 1, end: 2 }),
        make(Span, { start: 1 }),
      );
      const spans = await session.findMany(Span);
      expect(spans.map(({ end, edits }) => [end, edits])).toEqual([
        [2, 1],
        [undefined, 0],
      ]);
      expect(await session.save()).toEqual(NOTHING);
    });

    test('a getter with no setter is saved, and loads if other members give its value', async () => {
      class Name {
        @Key() id!: number;
        @Property() first!: string;
        @Property() get initial(): string {
          return this.first[0]!;
        }
      }
      const { session, database } = await openStore(dialect, modelOf(Name), make(Name, { first: 'Ada' }));
      (await session.find(Name, 1))!.first = 'Bo';
      await session.save();
      expect(await database.rows('Name', 'initial')).toEqual([['B']]);
    });

    test('an embedded object behind a getter and a setter that copy it keeps its values and its relationships', async () => {
      class Land {
        @Key() id!: number;
      }
      @Owned()
      class Place {
        @Required() city!: string;
        @Navigation(() => Land) land?: Ref<Land>;
      }
      class Shop {
        @Key() id!: number;
        #place?: Place;
        @Navigation(() => Place) get place(): Place {
          return this.#place! && make(Place, this.#place);
        }
        set place(place: Place) {
          this.#place = place && make(Place, place);
        }
      }
      const place = make(Place, { city: 'Oslo', land: new Land() });
      const { session } = await openStore(dialect, modelOf(Shop), make(Shop, { place }));
      const shop = (await session.find(Shop, 1, { include: ['place.land'] }))!;
      expect([shop.place, await session.save()]).toEqual([{ city: 'Oslo', land: { id: 1 } }, NOTHING]);
    });
  });

  describe('a row that could not be loaded again is not stored:', () => {
    class Positional {
      @Key() id!: number;
      #code: string;
      constructor(code: string) {
        this.#code = code.trim();
      }
      @Property() get code(): string {
        return this.#code;
      }
    }
    class Hashing {
      @Key() id!: number;
      #password = '';
      @Property() get password(): string {
        return this.#password;
      }
      set password(password: string) {
        this.#password = `hash(${password})`;
      }
    }
    class OneWay {
      @Key() id!: number;
      data: unknown = {};
    }
    const model = buildModel({
      entities: [Positional, Hashing],
      configure: (builder) =>
        builder
          .entity(OneWay)
          .property('data')
          .hasConversion({
            type: 'string',
            toDatabase: String,
            fromDatabase: (text: string) => JSON.parse(text),
          }),
    });

    test.each([
      [
        'private state that only a constructor argument sets',
        () => new Positional('a'),
        'Make new Positional() work',
      ],
      [
        'a setter that changes the value each time',
        () => make(Hashing, { password: 'a' }),
        'Hashing.password has a setter',
      ],
      ['a conversion that cannot read its own result', () => new OneWay(), 'OneWay.data has a conversion'],
    ])('%s', async (_, create, text) => {
      const entity = create();
      const { session, database } = await openStore(dialect, model);
      session.add(entity);
      expect(await rejectionOf(session.save())).toMatchObject({
        code: 'unloadable-entity',
        message: expect.stringContaining(text),
      });
      expect(await database.count(entity.constructor.name)).toBe(0);
    });
  });

  test('a class with private state loads if its constructor takes the values by name', async () => {
    class Coupon {
      @Key() id!: number;
      #code: string;
      constructor({ code }: { code: string }) {
        this.#code = code;
      }
      @Property() get code(): string {
        return this.#code;
      }
    }
    const { session } = await openStore(dialect, modelOf(Coupon), new Coupon({ code: 'TEA' }));
    expect((await session.find(Coupon, 1))!.code).toBe('TEA');
  });

  test('a Set member with no initializer loads as a Set', async () => {
    class Hive {
      @Key() id!: number;
      @Navigation(() => [Bee]) bees!: Set<Bee>;
      @Navigation(() => [Comb]) combs!: ReadonlySet<Comb>;
    }
    class Bee {
      @Key() id!: number;
    }
    class Comb {
      @Key() id!: number;
    }
    const { session } = await openStore(dialect, modelOf(Hive), make(Hive, { combs: new Set([new Comb()]) }));
    const { bees, combs } = (await session.find(Hive, 1, { include: ['bees', 'combs'] }))!;
    expect([bees.size, combs.size]).toEqual([0, 1]);
  });
});
