import { Key, Property, Required } from 'relata';
import { Store, type StoreOptions } from 'relata/store';
import { onDatabases, openStore } from '../support/databases';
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

  test('is refused if the hook waits for it', async () => {
    const session = await sessionWith((_, current) => current.save());
    expect((await rejectionOf(session.save())).message).toContain('Do not call save() inside beforeSave');
  });
});

test('a hook must be a function', async () => {
  const { database } = await openStore('sqlite', model);
  const options = { model, db: database.db, dialect: 'sqlite', afterSave: [] } as never;
  expect(errorOf(() => new Store(options)).message).toContain('afterSave must be a function');
});
