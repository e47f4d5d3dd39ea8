import { inspect } from 'node:util';
import { sql } from 'kysely';
import { Index, Key, Navigation, OnDelete, Owned, Property } from 'relata';
import { Blog, blogging, Post, twoBlogs } from '../support/blogging';
import { driver, onDatabases, onServers, openStore, TestDatabase, uniqueName } from '../support/databases';
import { modelOf } from '../support/models';
import { make, rejectionOf } from '../support/objects';

@Owned()
class Contact {
  @Property() email?: string;
}

class Depot {
  @Key() id!: number;
}

class Crate {
  @Key() id!: number;
  @Property({ type: 'int' }) weight?: number | null;
  @Property({ column: 'lock code' }) lockCode?: string;
  @Property() label?: string;
  @Navigation(() => Contact) contact?: Contact;
  @OnDelete('Restrict') @Navigation(() => Depot) depot?: Depot;
  @Property() depotId?: number;
}

// libsql opens a new connection after each transaction, which loses ATTACH and PRAGMA.
const [describeOnOneConnection, testOnOneConnection] = driver?.changesConnection
  ? [describe.skip, test.skip]
  : [describe, test];

const stock = modelOf(Crate);
const SECRET = 'open-sesame';

/** Tables whose constraints have other names than the model gives them, or are not in the model at all. */
async function openStock(dialect: TestDatabase['dialect']) {
  const database = await TestDatabase.create(dialect);
  await database.run('CREATE TABLE "Depot" (id int PRIMARY KEY)');
  await database.run(`CREATE TABLE "Crate" (
    id int PRIMARY KEY, weight int NOT NULL CHECK (weight > 0), "lock code" varchar(20), label varchar(20),
    contact_email varchar(20), "depotId" int,
    CONSTRAINT one_each UNIQUE (label, contact_email),
    CONSTRAINT stored_in FOREIGN KEY ("depotId") REFERENCES "Depot" (id) ON DELETE RESTRICT)`);
  await database.run('INSERT INTO "Depot" VALUES (1)');
  await database.run(`INSERT INTO "Crate" VALUES (1, 5, NULL, 'tea', 'a@b', 1)`);
  return { database, store: database.storeFor(stock) };
}

onDatabases((dialect) => {
  const foreignKey = dialect === 'sqlite' ? [] : ['depotId'];

  test.each<[string, string[], Partial<Crate>]>([
    ['unique', ['id'], { id: 1 }],
    ['unique', ['label', 'contact.email'], { label: 'tea', contact: { email: 'a@b' } }],
    ['foreign-key', foreignKey, { depotId: 99 }],
    ['not-null', ['weight'], { weight: null }],
    ['check', [], { weight: -1 }],
  ])(
    "a broken constraint gives the reason %s and the properties %j, and hides the row's other values",
    async (reason, properties, values) => {
      const session = (await openStock(dialect)).store.session();
      session.add(make(Crate, { id: 2, weight: 5, lockCode: SECRET, ...values }));
      const error = await rejectionOf(session.save());
      expect(error).toMatchObject({ name: 'SaveError', code: 'refused', reason, properties });
      expect(error.cause.message).toMatch(/constraint|duplicate|null/i);
      expect(
        inspect(error, { depth: null }) + inspect(error.cause, { depth: null, showHidden: true }),
      ).not.toContain(SECRET);
    },
  );

  test("a delete that a dependent blocks names the dependent's foreign key", async () => {
    const session = (await openStock(dialect)).store.session();
    session.remove(make(Depot, { id: 1 }));
    expect(await rejectionOf(session.save())).toMatchObject({
      reason: 'foreign-key',
      properties: foreignKey,
    });
  });

  test("a unique index of the model's own is reported by its properties", async () => {
    @Index(['email'], { unique: true })
    class Account {
      @Key() id!: number;
      @Property({ column: 'mail, address' }) email!: string;
    }
    const email = "x' for key 'PRIMARY";
    const { session } = await openStore(dialect, modelOf(Account), make(Account, { email }));
    session.add(make(Account, { email }));
    expect(await rejectionOf(session.save())).toMatchObject({ reason: 'unique', properties: ['email'] });
  });

  test("each kind of load that the database fails is a QueryError, whose cause is the driver's error", async () => {
    const { session, database } = await openStore(dialect, blogging, twoBlogs().blogs);
    const blog = (await session.find(Blog, 1))!;
    await database.run('ALTER TABLE "Post" RENAME TO "Gone"');
    const loads = [
      () => session.find(Post, 1),
      () => session.findMany(Post, { where: { title: SECRET } }),
      () => session.findMany(Blog, { include: ['posts'] }),
      () => session.load(blog, 'posts'),
    ];
    for (const load of loads) {
      const error = await rejectionOf(load());
      expect(error).toMatchObject({ name: 'QueryError', code: 'failed', reason: 'other' });
      expect(error.cause.message).toMatch(/Post|syntax/i);
      expect(inspect(error, { depth: null })).not.toContain(SECRET);
    }
  });

  test("a closed database gives the reason 'connection'", async () => {
    const { session, database } = await openStore(dialect, blogging);
    await database.db.destroy();
    session.add(new Blog());
    await expect(session.findMany(Blog)).rejects.toMatchObject({ code: 'failed', reason: 'connection' });
    await expect(session.save()).rejects.toMatchObject({ code: 'refused', reason: 'connection' });
  });

  test('a save that fails undoes neither the other saves nor the other statements of its transaction', async () => {
    const { store, database } = await openStock(dialect);
    const outcomes = await database.db.transaction().execute((transaction) => {
      const saveCrate = (id: number, weight: number) => {
        // Each has an object of its own for the one transaction.
        const session = store.session({ transaction: transaction.withoutPlugins() });
        session.add(make(Depot, { id }), make(Crate, { id, weight }));
        return session.save();
      };
      const insertDepots = async () => {
        for (let id = 10; id < 20; id++) await transaction.insertInto('Depot').values({ id }).execute();
      };
      return Promise.allSettled([saveCrate(2, 1), saveCrate(3, -1), saveCrate(4, 1), insertDepots()]);
    });
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled', 'fulfilled']);
    expect([await database.rows('Crate', 'id'), await database.count('Depot')]).toEqual([
      [[1], [2], [4]],
      13,
    ]);
  });

  describeOnOneConnection('withSchema()', () => {
    async function openTenant() {
      const { database, store } = await openStore(dialect, blogging, make(Blog, { name: 'main' }));
      const schema = uniqueName();
      if (dialect === 'sqlite') await database.run(`ATTACH ':memory:' AS ${schema}`);
      else database.dropSchemaAfterTest(schema);
      const tenant = database.storeFor(blogging, database.db.withSchema(schema));
      await tenant.createSchema();
      return { database, store, tenant, schema };
    }

    test('makes a store create, save and load in that schema, in any transaction', async () => {
      const { database, tenant } = await openTenant();
      const session = tenant.session();
      session.add(twoBlogs().blogs, new Blog(), new Blog());
      await database.db.transaction().execute((transaction) => session.save({ transaction }));
      const blogs = await tenant.session().findMany(Blog, { include: ['posts.tags'] });
      expect(blogs.map(({ posts }) => posts.length)).toEqual([2, 1, 0, 0]);
      expect(await database.rows('Blog', 'name')).toEqual([['main']]);
    });

    test("on a transaction applies to the session that is given it, and is refused for another's save", async () => {
      const { database, store, tenant, schema } = await openTenant();
      await database.db.transaction().execute(async (plain) => {
        const transaction = plain.withSchema(schema);
        const session = store.session({ transaction });
        session.add(make(Blog, { name: 'tenant' }));
        await session.save();
        await expect(store.session().save({ transaction })).rejects.toThrow(
          'Pass the transaction to store.session()',
        );
      });
      expect(await tenant.session().findMany(Blog)).toMatchObject([{ name: 'tenant' }]);
    });
  });
});

onDatabases(
  (dialect) => {
    testOnOneConnection(
      'with foreign keys turned off, a delete is refused only if it would leave dependents behind',
      async () => {
        const { store, database } = await openStore(dialect, blogging, twoBlogs().blogs);
        await database.db.connection().execute(async (connection) => {
          await sql
            .raw(dialect === 'sqlite' ? 'PRAGMA foreign_keys = OFF' : 'SET foreign_key_checks = 0')
            .execute(connection);
          await connection.transaction().execute(async (transaction) => {
            const session = store.session({ transaction });
            const blog = (await session.find(Blog, 2))!;
            session.remove(blog);
            await expect(session.save()).rejects.toMatchObject({
              reason: 'foreign-key',
              message: expect.stringContaining('foreign keys turned off'),
            });
            await session.load(blog, 'posts');
            expect(await session.save()).toMatchObject({ deleted: 2 });
          });
        });
        expect(await database.rows('Post', 'blogId')).toEqual([[1], [1]]);
      },
    );

    test('no save goes into a transaction that the database has ended', async () => {
      const { store, database } = await openStock(dialect);
      const saveCrate = (transaction: any, id: number) => {
        const session = store.session({ transaction });
        session.add(make(Crate, { id, weight: 1 }));
        return session.save();
      };
      if (dialect === 'sqlite') {
        await database.run(
          `CREATE TRIGGER stop BEFORE INSERT ON Crate WHEN new.id = 3 BEGIN SELECT RAISE(ROLLBACK, 'no'); END`,
        );
      }
      let lastSave: unknown;
      const work = database.db.transaction().execute(async (transaction) => {
        await saveCrate(transaction, 2);
        if (dialect === 'sqlite') await rejectionOf(saveCrate(transaction, 3));
        else await sql`ROLLBACK`.execute(transaction);
        lastSave = await rejectionOf(saveCrate(transaction, 4));
      });
      await Promise.allSettled([work]);
      expect(lastSave).toMatchObject({
        code: 'refused',
        message: expect.stringContaining('Start a new transaction'),
      });
      expect(await database.rows('Crate', 'id')).toEqual([[1]]);
    });
  },
  ['sqlite', 'mysql'],
);

onDatabases(
  (dialect) => {
    test('a failed save does not claim to have saved nothing in a table with no transactions', async () => {
      const database = await TestDatabase.create(dialect);
      await database.run('CREATE TABLE "Depot" (id int PRIMARY KEY) ENGINE = MyISAM');
      await database.run('INSERT INTO "Depot" VALUES (2)');
      const session = database.storeFor(modelOf(Depot)).session();
      session.add([1, 2].map((id) => make(Depot, { id })));
      await expect(session.save()).rejects.toMatchObject({ code: 'commit-failed', reason: 'unique' });
    });
  },
  ['mysql'],
);

onServers((dialect) => {
  test("a wait for a lock that runs out gives the reason 'timeout'", async () => {
    const { store, database } = await openStock(dialect);
    await database.db.transaction().execute(async (holder) => {
      await holder.updateTable('Crate').set({ weight: 7 }).execute();
      await database.db.transaction().execute(async (transaction) => {
        await sql
          .raw(
            dialect === 'postgres' ? "SET LOCAL lock_timeout = '50ms'" : 'SET innodb_lock_wait_timeout = 1',
          )
          .execute(transaction);
        const session = store.session({ transaction });
        (await session.find(Crate, 1))!.weight = 6;
        await expect(session.save()).rejects.toHaveProperty('reason', 'timeout');
      });
    });
  });

  test("of two saves that wait for each other, one gets the reason 'deadlock', and none of its work is stored", async () => {
    const { store, database } = await openStore(dialect, blogging, new Blog(), new Blog());
    let release = () => {};
    const bothLocked = new Promise<void>((resolve) => (release = resolve));
    let locked = 0;
    const renameBoth = (name: string, first: number, second: number) =>
      database.db.transaction().execute(async (transaction) => {
        const session = store.session({ transaction });
        (await session.find(Blog, first))!.name = name;
        await session.save();
        if (++locked === 2) release();
        await bothLocked;
        (await session.find(Blog, second))!.name = name;
        await session.save();
      });
    const outcomes = await Promise.allSettled([renameBoth('a', 1, 2), renameBoth('b', 2, 1)]);
    expect(
      outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? outcome.reason.reason : [])),
    ).toEqual(['deadlock']);
    expect(new Set((await database.rows('Blog', 'name')).flat()).size).toBe(1);
  });
});
