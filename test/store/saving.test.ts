import { IsEmail, MinLength } from 'class-validator';
import { buildModel, Index, Key, Navigation, Property, Required, shadow, type Ref } from 'relata';
import { Blog, blogging, Post, twoBlogs } from '../support/blogging';
import { onDatabases, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { idsOf, make, rejectionOf, times } from '../support/objects';

onDatabases((dialect) => {
  const openBlogs = () => openStore(dialect, blogging, twoBlogs().blogs);

  test('a change of the foreign key alone is saved, though the reference was loaded', async () => {
    const { session, database } = await openBlogs();
    const post = (await session.find(Post, 1, { include: ['blog'] }))!;
    post.blogId = 2;
    expect(await session.save()).toEqual({ inserted: 0, updated: 1, deleted: 0 });
    expect((await database.rows('Post', 'id', 'blogId'))[0]).toEqual([1, 2]);
  });

  test('a session that has deleted all that it tracked can load and save those keys again', async () => {
    const { store, session } = await openBlogs();
    const blog = (await session.find(Blog, 1, { include: ['posts'] }))!;
    const postIds = blog.posts.map(({ id }) => id);
    session.remove(blog);
    await session.save();
    expect([blog, ...blog.posts].map((each) => session.entry(each).state)).toEqual(
      times(postIds.length + 1, () => 'detached'),
    );

    const other = store.session();
    other.add(make(Blog, { id: 1, name: 'again' }));
    await other.save();
    const again = (await session.find(Blog, 1))!;
    expect([again.name, again.posts]).toEqual(['again', []]);
    again.posts.push(...postIds.map((id) => make(Post, { id })));
    await session.save();
    expect(idsOf(await store.session().findMany(Post, { where: { blogId: 1 } }))).toEqual(postIds);
  });

  test('a key and a reference that disagree stop the save before any SQL', async () => {
    const { session, database } = await openBlogs();
    const post = (await session.find(Post, 1))!;
    Object.assign(post, { blog: await session.find(Blog, 2), blogId: 3 });
    expect(
      await database.statementsOf(() =>
        expect(session.save()).rejects.toHaveProperty('name', 'RelationshipError'),
      ),
    ).toEqual([]);
  });

  test('an update writes only what changed, and a save with no change runs nothing', async () => {
    const { session, database } = await openBlogs();
    const [post] = await session.findMany(Post);
    expect(await database.statementsOf(() => session.save())).toEqual([]);
    post!.title = 'mine';
    await database.run('UPDATE "Post" SET "rating" = 1');
    await session.save();
    expect((await database.rows('Post', 'id', 'title', 'rating'))[0]).toEqual([1, 'mine', 1]);
  });

  test('a link added to an entity that was loaded without its links leaves the others', async () => {
    class User {
      @Key() id!: number;
      @Navigation(() => [User]) friends?: User[];
    }
    const model = buildModel({ configure: (builder) => builder.entity(User).hasMany('friends').withMany() });
    const users = [make(User, { id: 1, friends: [make(User, { id: 2 })] }), make(User, { id: 3 })];
    const { session, store } = await openStore(dialect, model, users);
    (await session.find(User, 1))!.friends = [(await session.find(User, 3))!];
    await session.save();
    expect(idsOf((await store.session().find(User, 1, { include: ['friends'] }))!.friends!)).toEqual([2, 3]);
  });

  test("a new child with the application's own UUID is inserted, and one with none gets one", async () => {
    class Album {
      @Key() @Property({ type: 'uuid' }) id!: string;
      @Navigation(() => [Photo]) photos: Photo[] = [];
    }
    class Photo {
      @Key() @Property({ type: 'uuid' }) id!: string;
    }
    const { session, database } = await openStore(dialect, modelOf(Album), new Album());
    const [album] = await session.findMany(Album);
    const id = '00000000-0000-4000-8000-000000000001';
    album!.photos.push(make(Photo, { id }), new Photo());
    await session.save();
    expect(await database.rows('Photo', 'id', 'albumId')).toEqual([
      [id, album!.id],
      [album!.photos[1]!.id, album!.id],
    ]);
  });

  test("each of many new objects gets its own row's key, in a few statements", async () => {
    const { session, database } = await openStore(dialect, blogging);
    const blogs = times(1500, (n) => make(Blog, { name: `b${n}`, posts: [make(Post, { title: `b${n}` })] }));
    session.add(blogs);
    expect((await database.statementsOf(() => session.save())).length).toBeLessThanOrEqual(8);
    expect(await database.rows('Blog', 'id', 'name')).toEqual(blogs.map(({ id, name }) => [id, name]));
    expect(await database.rows('Post', 'blogId', 'id', 'title')).toEqual(
      blogs.map(({ id, name, posts }) => [id, posts[0]!.id, name]),
    );

    for (const blog of blogs) blog.name = `renamed ${blog.id}`;
    expect(await database.statementsOf(() => session.save())).toHaveLength(2);
    expect(await database.rows('Blog', 'id', 'name')).toEqual(blogs.map(({ id }) => [id, `renamed ${id}`]));
    session.remove(blogs);
    expect(await database.statementsOf(() => session.save())).toHaveLength(2);
  });

  test('keys that the user gave are kept, and the database does not hand them out again', async () => {
    const { session } = await openStore(dialect, blogging);
    const blogs = [new Blog(), make(Blog, { id: 1 }), make(Blog, { id: 2 })];
    session.add(blogs);
    await session.save();
    expect(idsOf(blogs)).toEqual([3, 1, 2]);
  });

  test('defaults come back, and null is not replaced by one', async () => {
    class Task {
      @Key() id!: number;
      @Property({ type: 'string', default: "it's open" }) status?: string | null;
      @Required() @Property({ type: 'int', defaultSql: '2 + 3' }) size!: number;
    }
    const tasks = [new Task(), make(Task, { status: null }), make(Task, { size: 0 }), new Task()];
    const { session } = await openStore(dialect, modelOf(Task), tasks);
    expect(tasks.map(({ status, size }) => [status, size])).toEqual([
      ["it's open", 5],
      [null, 5],
      ["it's open", 0],
      ["it's open", 5],
    ]);
    for (const task of tasks) expect(await session.find(Task, task.id)).toEqual(task);
  });

  test("a key that a column's default makes reaches the object and its dependents", async () => {
    const random = { sqlite: 'hex(randomblob(8))', postgres: 'gen_random_uuid()::text', mysql: 'uuid()' };
    class Box {
      @Key() @Property({ defaultSql: random[dialect] }) id!: string;
      @Navigation(() => [Toy]) toys: Toy[] = [];
    }
    class Toy {
      @Key() id!: number;
    }
    const boxes = times(2, () => make(Box, { toys: [new Toy()] }));
    const { database } = await openStore(dialect, modelOf(Box), boxes);
    expect(await database.rows('Toy', 'id', 'boxId')).toEqual(boxes.map(({ id, toys }) => [toys[0]!.id, id]));
  });

  test('a generated key passes down a chain of keys that contain each other', async () => {
    class Order {
      @Key() id!: number;
      @Navigation(() => [Line]) lines: Line[] = [];
    }
    class Line {
      @Key() orderId!: number;
      @Key() position!: number;
      @Navigation(() => [Remark]) remarks: Remark[] = [];
    }
    class Remark {
      @Key() id!: number;
    }
    const order = make(Order, {
      lines: times(2, (position) => make(Line, { position, remarks: [new Remark()] })),
    });
    const { database } = await openStore(dialect, modelOf(Order), order);
    expect(await database.rows('Remark', 'lineOrderId', 'linePosition')).toEqual([
      [1, 0],
      [1, 1],
    ]);
  });

  test("a join class's payload is saved with the link, and both skip navigations follow its rows", async () => {
    class Student {
      @Key() id!: number;
      @Navigation(() => [Course]) courses: Course[] = [];
      @Navigation(() => [Seat]) seats: Seat[] = [];
    }
    class Course {
      @Key() id!: number;
      @Navigation(() => [Student]) students: Student[] = [];
    }
    class Seat {
      @Property({ type: 'int', default: 1 }) row!: number;
      @Navigation(() => Course) course!: Course;
    }
    const model = buildModel({
      configure: (builder) =>
        builder.entity(Student).hasMany('courses').withMany('students').usingEntity({ entity: Seat }),
    });
    const student = make(Student, {
      courses: [new Course()],
      seats: [make(Seat, { row: 9, course: new Course() })],
    });
    const { session } = await openStore(dialect, model, student);
    expect(student.seats.map(({ row }) => row)).toEqual([9, 1]);
    const loaded = (await session.find(Student, 1, { include: ['courses'] }))!;
    session.remove(loaded.seats.find(({ row }) => row === 9)!);
    await session.save();
    expect([loaded.courses.length, loaded.seats.length, loaded.courses[0]!.students.length]).toEqual([
      1, 1, 1,
    ]);
  });

  test('an attached object needs only its key to be updated or deleted', async () => {
    const { session, database } = await openBlogs();
    const post = make(Post, { id: 2 });
    session.attach(post);
    post.title = 'patched';
    session.remove(make(Post, { id: 3 }));
    await session.save();
    expect(await database.rows('Post', 'id', 'title', 'rating')).toEqual([
      [1, 'one', 5],
      [2, 'patched', 3],
    ]);
  });

  test('one save may delete a row and insert another with its key', async () => {
    const { session, database } = await openBlogs();
    session.remove((await session.find(Blog, 2, { include: ['posts'] }))!);
    session.add(make(Blog, { id: 2, name: 'again', posts: [make(Post, { id: 4 })] }));
    await session.save();
    expect(await database.rows('Blog', 'id', 'name')).toEqual([
      [1, 'first'],
      [2, 'again'],
    ]);
    expect((await database.rows('Post', 'id')).flat()).toEqual([1, 2, 4]);
  });

  describe('rows that refer to each other', () => {
    class Person {
      @Key() id!: number;
      @Navigation(() => Car) favourite?: Ref<Car>;
    }
    class Car {
      @Key() id!: number;
      @Required() @Navigation(() => Person) owner!: Person;
    }
    async function openWithCycle(isRequired: boolean) {
      const model = buildModel({
        configure: (builder) => builder.entity(Person).hasOne('favourite').withMany().isRequired(isRequired),
      });
      const opened = await openStore(dialect, model);
      const person = new Person();
      person.favourite = make(Car, { owner: person });
      opened.session.add(person);
      return { ...opened, person };
    }

    test('are inserted and deleted if one link is optional', async () => {
      const { session, database, person } = await openWithCycle(false);
      await session.save();
      expect([await database.rows('Person', 'favouriteId'), await database.rows('Car', 'ownerId')]).toEqual([
        [[1]],
        [[1]],
      ]);
      session.remove(person);
      expect(await session.save()).toMatchObject({ deleted: 2 });
      expect(await database.count('Car')).toBe(0);
    });

    test('are refused with the cycle if both are required', async () => {
      const { session } = await openWithCycle(true);
      expect(await rejectionOf(session.save())).toMatchObject({
        name: 'RelationshipError',
        code: 'cycle',
        message: expect.stringContaining(
          'the insert of a new Person waits for the insert of a new Car (Person.favourite is required) and ' +
            'the insert of a new Car waits for the insert of a new Person (Car.owner is required)',
        ),
      });
    });

    test('may be one row', async () => {
      class Boss {
        @Key() id!: number;
        @Navigation(() => Boss) boss?: Boss;
      }
      const { session, database } = await openStore(dialect, modelOf(Boss));
      const boss = new Boss();
      session.add((boss.boss = boss));
      await session.save();
      expect(await database.rows('Boss', 'id', 'bossId')).toEqual([[1, 1]]);
      session.remove(boss);
      await session.save();
      expect(await database.count('Boss')).toBe(0);
    });
  });

  describe('unique values', () => {
    class Desk {
      @Key() id!: number;
      @Navigation(() => Lamp) lamp?: Ref<Lamp>;
    }
    class Lamp {
      @Key() id!: number;
      @Navigation(() => Desk) desk?: Desk;
    }
    async function openDesks(isRequired: boolean) {
      const model = buildModel({
        configure: (builder) =>
          builder
            .entity(Desk)
            .hasOne('lamp')
            .withOne('desk')
            .hasForeignKey(Lamp, shadow('deskId'))
            .isRequired(isRequired),
      });
      const opened = await openStore(
        dialect,
        model,
        times(2, () => make(Desk, { lamp: new Lamp() })),
        new Desk(),
      );
      const [a, b, free] = (await opened.session.findMany(Desk, { include: ['lamp'] })) as [Desk, Desk, Desk];
      return { ...opened, a, b, free, lamps: () => opened.database.rows('Lamp', 'id', 'deskId') };
    }

    test.each([
      [
        true,
        [
          [2, 2],
          [3, 1],
        ],
      ],
      [
        false,
        [
          [1, null],
          [2, 2],
          [3, 1],
        ],
      ],
    ])("a one-to-one's dependent is replaced (required: %s)", async (isRequired, rows) => {
      const { session, a, lamps } = await openDesks(isRequired);
      a.lamp = new Lamp();
      await session.save();
      expect(await lamps()).toEqual(rows);
    });

    test('optional dependents are swapped', async () => {
      const { session, a, b, lamps } = await openDesks(false);
      [a.lamp, b.lamp] = [b.lamp, a.lamp];
      await session.save();
      expect(await lamps()).toEqual([
        [1, 2],
        [2, 1],
      ]);
    });

    test('required dependents move up a chain, but have no order to swap in', async () => {
      const { session, a, b, free, lamps } = await openDesks(true);
      [a.lamp, b.lamp, free.lamp] = [undefined, a.lamp, b.lamp];
      await session.save();
      expect(await lamps()).toEqual([
        [1, 2],
        [2, 3],
      ]);
      [b.lamp, free.lamp] = [free.lamp, b.lamp];
      expect((await rejectionOf(session.save())).code).toBe('cycle');
    });

    test('two dependents cannot be given one principal', async () => {
      const { session, a, b, free } = await openDesks(false);
      a.lamp!.desk = b.lamp!.desk = free;
      expect((await rejectionOf(session.save())).message).toContain('were given the same Desk');
    });

    test('a value is freed before one is written that the collation may take as equal', async () => {
      @Index(['name'], { unique: true })
      class Street {
        @Key() id!: number;
        @Required() @Property({ maxLength: 20 }) name!: string;
      }
      const { session, database } = await openStore(dialect, modelOf(Street), make(Street, { name: 'Élan' }));
      session.remove((await session.find(Street, 1))!);
      session.add(make(Street, { name: 'elan ' }));
      expect(session.preview().map(({ kind }) => kind)).toEqual(['delete', 'insert']);
      await session.save();
      expect(await database.rows('Street', 'name')).toEqual([['elan ']]);
    });

    test('those of a nullable unique index are swapped', async () => {
      @Index(['code'], { unique: true })
      class Locker {
        @Key() id!: number;
        @Property() code?: string;
      }
      const { session, database } = await openStore(
        dialect,
        modelOf(Locker),
        make(Locker, { code: 'a' }),
        make(Locker, { code: 'b' }),
      );
      const [a, b] = await session.findMany(Locker);
      [a!.code, b!.code] = ['b', 'a'];
      await session.save();
      expect(await database.rows('Locker', 'id', 'code')).toEqual([
        [1, 'b'],
        [2, 'a'],
      ]);
    });
  });

  test('every broken rule is reported before any SQL', async () => {
    class Member {
      @Key() id!: number;
      @IsEmail() email!: string;
      @MinLength(2) name!: string;
      @Required() @Navigation(() => Member) sponsor!: Member;
    }
    const { session, database } = await openStore(dialect, modelOf(Member));
    const member = make(Member, { email: 'nobody', name: 'x' });
    session.add(member);
    database.statements.length = 0;
    const error = await rejectionOf(session.save());
    expect(error.name).toBe('EntityValidationError');
    expect(error.issues.map(({ path }: { path: string }) => path)).toEqual(['email', 'name', 'sponsor']);
    expect(error.message).toContain('- A new Member, at email: email must be an email');
    expect(error.entities[0]).toBe(member);
    expect(JSON.stringify(error)).not.toContain('nobody');
    expect(database.statements).toEqual([]);
  });
});
