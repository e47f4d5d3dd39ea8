import { sql } from 'kysely';
import { Key, Property, Required } from 'relata';
import { setTimeout as pause } from 'node:timers/promises';
import { Store, type Session, type StoreOptions } from 'relata/store';
import { onDatabases, onServers, openStore } from '../support/databases';
import { modelOf } from '../support/models';
import { errorOf, make, rejectionOf } from '../support/objects';

class Memo {
  @Key() id!: number;
  @Required() author!: string;
  @Property() deletedAt?: Date;
}

class Audit {
  @Key() id!: number;
  @Required() text!: string;
}

const model = modelOf(Memo, Audit);

onDatabases((dialect) => {
  async function openWith(hooks: Partial<StoreOptions>) {
    const { database } = await openStore(dialect, model, make(Memo, { author: 'Ada' }));
    return { database, session: new Store({ model, db: database.db, dialect, ...hooks }).session() };
  }

  test('beforeSave runs once, before validation, and its loads and edits are part of the save', async () => {
    const seen: string[][] = [];
    const { session, database } = await openWith({
      async beforeSave(changes, current) {
        seen.push(changes.map(({ kind }) => kind));
        const { author } = (await current.find(Memo, 1))!;
        for (const { entity } of changes) Object.assign(entity, { author });
        current.add(make(Audit, { text: 'memo' }));
      },
    });
    session.add(new Memo());
    expect([await session.save(), seen]).toEqual([{ inserted: 2, updated: 0, deleted: 0 }, [['insert']]]);
    expect((await database.rows('Memo', 'author')).flat()).toEqual(['Ada', 'Ada']);
  });

  test('beforeSave can turn a delete into an update', async () => {
    const { session } = await openWith({
      beforeSave(changes, current) {
        for (const { entity } of changes) current.add(Object.assign(entity, { deletedAt: new Date(0) }));
      },
    });
    session.remove((await session.find(Memo, 1))!);
    expect(await session.save()).toEqual({ inserted: 0, updated: 1, deleted: 0 });
  });

  test('an error in beforeSave stops the save, and the changes stay pending', async () => {
    const afterSave = jest.fn();
    const beforeSave = jest.fn().mockRejectedValueOnce(new Error('not now'));
    const { session, database } = await openWith({ beforeSave, afterSave });
    session.add(make(Memo, { author: 'Bo' }));
    await expect(session.save()).rejects.toThrow('not now');
    expect([await database.count('Memo'), afterSave.mock.calls]).toEqual([1, []]);
    expect(await session.save()).toMatchObject({ inserted: 1 });
  });

  test('afterSave is awaited, sees generated keys, may save again, and is skipped when nothing was written', async () => {
    const { session, database } = await openWith({
      async afterSave(changes, current) {
        for (const { entity } of changes)
          if (entity instanceof Memo) current.add(make(Audit, { text: `memo ${entity.id}` }));
        await current.save();
      },
    });
    session.add(make(Memo, { author: 'Bo' }));
    expect([await session.save(), await database.rows('Audit', 'text')]).toEqual([
      { inserted: 1, updated: 0, deleted: 0 },
      [['memo 2']],
    ]);
  });

  test('what the hooks load and save is part of the transaction that was given to save(), awaited or not', async () => {
    const counts: number[] = [];
    const { session, database } = await openWith({
      beforeSave: async (_, current) => void counts.push(await current.count(Memo)),
      async afterSave([change], current) {
        if (change!.entity instanceof Audit) return;
        await current.merge(Audit, { text: `${await current.count(Memo)} memos` });
        void current.save();
      },
    });
    const work = database.db.transaction().execute(async (transaction) => {
      session.add(make(Memo, { author: 'Bo' }));
      await session.save({ transaction });
      throw await transaction.selectFrom('Audit').select('text').execute();
    });
    expect([await rejectionOf(work), counts]).toEqual([[{ text: '2 memos' }], [1, 2]]);
    expect([await session.count(Memo), await session.count(Audit)]).toEqual([1, 0]);
  });

  test('an error in afterSave is reported, but the save succeeds', async () => {
    const problem = new Error('no mail server');
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    const handler = jest.fn();
    for (const onAfterSaveError of [handler, undefined]) {
      const { session } = await openWith({ afterSave: () => Promise.reject(problem), onAfterSaveError });
      session.add(make(Memo, { author: 'Bo' }));
      expect(await session.save()).toMatchObject({ inserted: 1 });
    }
    expect([handler.mock.calls[0][0], logged.mock.calls.map((call) => call[1])]).toEqual([
      problem,
      [problem],
    ]);
    logged.mockRestore();
  });
});

onServers((dialect) => {
  test('a save fails if a call in its afterSave hook has ended the transaction', async () => {
    const { database } = await openStore(dialect, model);
    await database.run('DROP TABLE "Audit"');
    const transaction = await database.db.startTransaction().execute();
    async function afterSave(_: unknown, current: Session) {
      // MySQL ends a transaction after a deadlock, and PostgreSQL after any failed statement.
      if (dialect === 'mysql') await sql`ROLLBACK`.execute(transaction);
      await current.count(Audit);
    }
    const session = new Store({
      model,
      db: database.db,
      dialect,
      afterSave,
      onAfterSaveError() {},
    }).session();
    session.add(make(Memo, { author: 'Bo' }));
    const error = await session.save({ transaction }).catch((thrown) => thrown);
    await transaction.rollback().execute();
    expect(error).toMatchObject({ code: 'refused', cause: { code: 'failed' } });
  });

  test("a load from outside a running hook does not use that save's transaction", async () => {
    const { database } = await openStore(dialect, model);
    let [hookStarted, finishHook] = [() => {}, () => {}];
    const afterSave = () => new Promise<void>((resolve) => ((finishHook = resolve), hookStarted()));
    const session = new Store({ model, db: database.db, dialect, afterSave }).session();
    session.add(make(Memo, { author: 'Bo' }));
    const saving = database.db.transaction().execute((transaction) => session.save({ transaction }));
    await new Promise<void>((resolve) => (hookStarted = resolve));
    const count = await session.count(Memo);
    finishHook();
    expect([count, await saving]).toMatchObject([0, { inserted: 1 }]);
  });
});

describe('a save that is called while beforeSave is running', () => {
  async function sessionWith(beforeSave: StoreOptions['beforeSave']) {
    const { database } = await openStore('sqlite', model);
    const session = new Store({ model, db: database.db, dialect: 'sqlite', beforeSave }).session();
    session.add(make(Memo, { author: 'Bo' }));
    return session;
  }

  test('waits for the first save', async () => {
    let second: Promise<unknown> | undefined;
    const session = await sessionWith((_, current) => void (second ??= current.save()));
    expect([await session.save(), await second]).toMatchObject([{ inserted: 1 }, { inserted: 0 }]);
  });

  test('waits however long the hook takes, if it comes from outside the hook', async () => {
    let second: Promise<unknown> | undefined;
    let callFromOutside = () => {};
    void new Promise<void>((resolve) => (callFromOutside = resolve)).then(
      () => void (second = session.save().then((saved) => saved)),
    );
    const session = await sessionWith(() => (second ? undefined : (callFromOutside(), pause(1100))));
    expect([await session.save(), await second]).toMatchObject([{ inserted: 1 }, { inserted: 0 }]);
  });

  test('waits for a slow hook that only catches its errors', async () => {
    let second: Promise<unknown> | undefined;
    const session = await sessionWith(async (_, current) => {
      second ??= current.save().catch((error) => error);
      await pause(20);
    });
    expect([await session.save(), await second]).toMatchObject([{ inserted: 1 }, { inserted: 0 }]);
  });

  test.each<[string, (session: Session) => unknown]>([
    ['returns it', (session) => session.save()],
    ['awaits it later', (session) => pause(5).then(async () => void (await session.save()))],
    ['awaits it among others', (session) => Promise.all([session.save(), pause(5)])],
    ['awaits its catch', (session) => session.save().catch((error) => Promise.reject(error))],
  ])('is refused if the hook %s', async (_, wait) => {
    const session = await sessionWith((_, current) => wait(current));
    expect((await rejectionOf(session.save())).message).toContain('Do not call save() inside beforeSave');
  });
});

test('in a runtime with no async context, a hook still uses the transaction, and cannot wait for its own save', async () => {
  const missing = jest.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  let PlainStore = Store;
  jest.isolateModules(() => (PlainStore = jest.requireActual('relata/store').Store));
  missing.mockRestore();

  const { database } = await openStore('sqlite', model);
  const beforeSave = async (_: unknown, current: Session) => (await current.count(Memo)) || current.save();
  const session = new PlainStore({ model, db: database.db, dialect: 'sqlite', beforeSave }).session();
  const error = await rejectionOf(
    database.db.transaction().execute((transaction) => session.save({ transaction })),
  );
  expect(error.message).toContain('Do not call save() inside beforeSave');
});

test('a hook must be a function', async () => {
  const { database } = await openStore('sqlite', model);
  const options = { model, db: database.db, dialect: 'sqlite', afterSave: [] } as never;
  expect(errorOf(() => new Store(options)).message).toContain('afterSave must be a function');
});
