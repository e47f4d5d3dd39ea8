import { once } from 'node:events';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { CompiledQuery, Kysely, PostgresDialect, PostgresDriver, sql } from 'kysely';
import { Pool } from 'pg';
import { Store, type Database } from 'relata/store';
import { Blog, blogging, Post, twoBlogs } from '../support/blogging';
import { driver, onDatabases, openStore, TestDatabase } from '../support/databases';
import { make, rejectionOf, times } from '../support/objects';
import { folderWith } from '../support/processes';

const pause = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function saveBlog(store: Store, transaction?: Kysely<any>) {
  const session = store.session({ transaction });
  session.add(make(Blog, { name: 'new' }));
  return session.save();
}

describe.each(['wal', 'delete'])('connections to one SQLite file, in the journal mode %s', (mode) => {
  async function openFile() {
    const database = await TestDatabase.create('sqlite', join(folderWith(), 'data.sqlite'));
    await database.run(`PRAGMA journal_mode = ${mode}`);
    const store = database.storeFor(blogging);
    await store.createSchema();
    const session = store.session();
    session.add(twoBlogs().blogs);
    await session.save();
    return { database, store };
  }

  /** Another process keeps the write lock for that long. */
  async function lockInOtherProcess({ address }: TestDatabase, milliseconds: number) {
    const script = `const database = new (require('libsql'))(${JSON.stringify(address)});
      database.exec('PRAGMA busy_timeout = 5000; BEGIN IMMEDIATE; UPDATE Post SET rating = random()');
      console.log('locked');
      setTimeout(() => database.exec('COMMIT'), ${milliseconds});`;
    const child = spawn(process.execPath, ['-e', script]);
    const released = once(child, 'exit');
    await once(child.stdout, 'data');
    return { released };
  }

  test('save at once, in turn', async () => {
    const { database } = await openFile();
    await Promise.all(times(4, () => saveBlog(database.storeFor(blogging, database.connect()))));
    expect(await database.count('Blog')).toBe(6);
  });

  test('wait for each other, even if the save starts with a read', async () => {
    const { database, store } = await openFile();
    const session = store.session();
    session.link(make(Post, { id: 2 }), 'tags', 1);
    const { released } = await lockInOtherProcess(database, 100);
    expect(await session.save()).toMatchObject({ inserted: 1 });
    await released;
  });

  test('wait no longer than the busy timeout, which stays as it was', async () => {
    const { database, store } = await openFile();
    await database.run('PRAGMA busy_timeout = 50');
    const { released } = await lockInOtherProcess(database, 1000);
    expect(await rejectionOf(saveBlog(store))).toMatchObject({ code: 'refused', reason: 'timeout' });
    await released;
    expect(await database.run('SELECT timeout FROM pragma_busy_timeout')).toEqual([{ timeout: 50 }]);
  });

  test("wait in the caller's transaction", async () => {
    const { database } = await openFile();
    const { released } = await lockInOtherProcess(database, 100);
    await database.db
      .transaction()
      .execute((transaction) => saveBlog(database.storeFor(blogging), transaction));
    await released;
  });

  // libsql can wait only by blocking the thread.
  if (!driver || mode !== 'wal') return;

  test('wait for a transaction in the same thread, and then fail only if that has changed what they read', async () => {
    const { database, store } = await openFile();
    const other = database.connect();
    for (const readsFirst of [false, true]) {
      await sql`BEGIN IMMEDIATE`.execute(other);
      await sql`UPDATE Post SET rating = random()`.execute(other);
      const outcome = database.db.transaction().execute(async (transaction) => {
        if (readsFirst) await store.session({ transaction }).count(Blog);
        await saveBlog(store, transaction);
      });
      const [reason] = await Promise.all([
        outcome.catch((error) => error.reason),
        pause(30).then(() => sql`COMMIT`.execute(other)),
      ]);
      expect(reason).toBe(readsFirst ? 'serialization' : undefined);
    }
  });
});

onDatabases(
  (dialect) => {
    /** Older versions of Kysely return a connection to the pool even if its rollback has failed. */
    class TrustingDriver extends PostgresDriver {
      override async rollbackTransaction(connection: any) {
        await connection.executeQuery(CompiledQuery.raw('rollback'));
      }
    }

    /** Runs `work` on one impatient connection, while another keeps blog 1 locked. Gives the names of the blogs. */
    async function whileLocked(
      Driver: typeof PostgresDriver,
      work: (store: Store, db: Kysely<any>, unlock: () => Promise<unknown>) => Promise<void>,
    ) {
      const { database } = await openStore(dialect, blogging, make(Blog, { name: 'old' }));
      const pool = new Pool({ connectionString: database.address, max: 1, query_timeout: 400 });
      const createDriver = () => new Driver({ pool });
      const db = new Kysely<any>({ dialect: Object.assign(new PostgresDialect({ pool }), { createDriver }) });
      const holder = await database.db.startTransaction().execute();
      await sql`SELECT 1 FROM "Blog" FOR UPDATE`.execute(holder);
      await work(database.storeFor(blogging, db), db, () => holder.commit().execute()).finally(() =>
        db.destroy(),
      );
      return (await database.rows('Blog', 'name')).flat();
    }

    async function rename(store: Store, transaction?: Kysely<any>) {
      const session = store.session({ transaction });
      (await session.find(Blog, 1))!.name = 'renamed';
      return rejectionOf(session.save());
    }

    test.each([PostgresDriver, TrustingDriver])(
      'a save that timed out in the driver is never committed: %p',
      async (Driver) => {
        const names = await whileLocked(Driver, async (store, _, unlock) => {
          expect(await rename(store)).toMatchObject({ code: 'refused', reason: 'timeout' });
          await unlock();
          await saveBlog(store);
        });
        expect(names).toEqual(['new', 'old']);
      },
    );

    test("nor is one whose Database is the user's own", async () => {
      const names = await whileLocked(TrustingDriver, async (store, db, unlock) => {
        const own: Database = {
          isTransaction: false,
          withoutPlugins: () => own,
          executeQuery: (query) => db.executeQuery(query),
          transaction: () => db.transaction(),
        };
        await rename(new Store({ model: blogging, db: own, dialect }));
        await pause(500);
        await unlock();
        await saveBlog(store);
      });
      expect(names).toEqual(['new', 'old']);
    });

    test("nor is it committed with the caller's transaction", async () => {
      const names = await whileLocked(PostgresDriver, (store, db, unlock) =>
        db.transaction().execute(async (transaction) => {
          await store.session({ transaction }).count(Blog);
          const [error] = await Promise.all([rename(store, transaction), pause(1000).then(unlock)]);
          expect(error).toMatchObject({ code: 'refused', reason: 'timeout' });
          await saveBlog(store, transaction);
        }),
      );
      expect(names).toEqual(['new', 'old']);
    });

    test("if it cannot be undone in the caller's transaction, the error says so", async () => {
      await whileLocked(PostgresDriver, (store, db, unlock) =>
        db.transaction().execute(async (transaction) => {
          expect(await rename(store, transaction)).toMatchObject({ code: 'commit-failed' });
          await unlock();
        }),
      );
    });
  },
  ['postgres'],
);
